import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { type FileHandle, link, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Decrypter, Encrypter } from 'age-encryption';
import { syncFolder } from '../../durable-files.ts';
import { errorCode, errorMessage } from '../../system-errors.ts';

const AGE_MARK = 'age-encryption.org/v1\n';
const MAX_HEADER_BYTES = 4096;
const READ_BYTES = 1024 ** 2;

export class DamagedBackup extends Error {
  constructor() {
    super('The backup is damaged or cut short.');
  }
}

function toStream(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await iterator.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      async cancel() {
        await iterator.return?.();
      },
    },
    { highWaterMark: 0 },
  );
}

export function refuseExisting(path: string): void {
  if (existsSync(path)) throw new Error(`${path} exists already, and is never overwritten. Choose another name.`);
}

async function publish(draft: string, path: string): Promise<void> {
  // Unlike a rename, a link never replaces a file. Some file systems, such as exFAT, have none.
  await link(draft, path).catch(() => {
    refuseExisting(path);
    return rename(draft, path);
  });
  await syncFolder(dirname(path));
}

/** The file gets its name only once it is whole and on disk. */
export async function writeAgeFile(path: string, passphrase: string, plain: AsyncGenerator<Uint8Array>): Promise<void> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.partial`;
  const file = await open(draft, 'wx', 0o600).catch((error: unknown) => {
    throw new Error(`${path} cannot be written: ${errorMessage(error)}`);
  });
  try {
    try {
      const encrypter = new Encrypter();
      encrypter.setPassphrase(passphrase);
      await writeFile(file, await encrypter.encrypt(toStream(plain)));
      await file.sync();
    } finally {
      await plain.return(undefined);
      await file.close();
    }
    await publish(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

async function unlock(file: FileHandle, passphrase: string): Promise<Uint8Array> {
  const header = await readAt(file, 0, MAX_HEADER_BYTES);
  if (!header.toString('latin1').startsWith(AGE_MARK)) throw new Error('The file is not a backup, or it is damaged.');
  const decrypter = new Decrypter();
  decrypter.addPassphrase(passphrase);
  return decrypter.decryptHeader(header).catch((error: unknown) => {
    if (!errorMessage(error).startsWith('no identity matched')) throw new DamagedBackup();
    throw new Error('The passphrase is wrong, or the start of the backup is damaged.');
  });
}

/** Gives the plain bytes from the start, each time it is called. Only reading to the end proves the file whole. */
export type PlainBytes = (onProgress: (fraction: number) => void) => AsyncGenerator<Uint8Array>;

export async function unlockAgeFile(file: FileHandle, passphrase: string): Promise<PlainBytes> {
  const { size } = await file.stat();
  const fileKey = await unlock(file, passphrase);
  const decrypter = new Decrypter();
  decrypter.addIdentity({ unwrapFileKey: () => fileKey });

  async function* stored(onProgress: (fraction: number) => void): AsyncGenerator<Uint8Array> {
    for (let position = 0; position < size; position += READ_BYTES) {
      onProgress(position / size);
      yield await readAt(file, position, READ_BYTES);
    }
  }

  return async function* plain(onProgress) {
    try {
      yield* await decrypter.decrypt(toStream(stored(onProgress)));
    } catch (error) {
      throw errorCode(error) ? error : new DamagedBackup();
    }
  };
}
