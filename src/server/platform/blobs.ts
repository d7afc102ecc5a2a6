import { type FileHandle, open, rm, statfs } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { ByteSource } from '../../byte-source.ts';
import { makePrivateFolder, syncFolder } from '../../durable-files.ts';
import { errorCode } from '../../system-errors.ts';

export type Append = (bytes: Buffer) => Promise<void>;

/** Write-once storage for audio. Keys are made by the server, of ids and `/`. */
export interface BlobStore {
  /** Stores what `fill` appends and resolves, with the size, once it is durable. A failure leaves nothing. */
  write(key: string, fill: (append: Append) => Promise<unknown>): Promise<number>;
  /** Gives `length` bytes. Only the stores beneath the encryption give fewer, at a blob's end. */
  read(key: string, offset: number, length: number): Promise<Buffer>;
  /** Removes the blob with this key and all below it. */
  remove(prefix: string): Promise<void>;
}

/** The store is down or refuses requests. Nothing is lost, and the same work may succeed later. */
export class StoreUnavailable extends Error {}

export function openBlob(blobs: BlobStore, key: string, size: number): ByteSource {
  return { size, read: (offset, length) => blobs.read(key, offset, Math.max(0, Math.min(length, size - offset))) };
}

/** Audio stops short of filling the disk, so that people can still sign in, finish, play and delete meetings. */
const RESERVED_BYTES = 64 * 1024 ** 2;

async function refuseIfNearlyFull(folder: string): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  if (bavail * bsize < RESERVED_BYTES) throw Object.assign(new Error('The disk is nearly full.'), { code: 'ENOSPC' });
}

/** The folder is nearly always there, so it is made only when it proves to be missing. */
async function createFile(path: string): Promise<FileHandle> {
  try {
    return await open(path, 'ax', 0o600);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    await makePrivateFolder(dirname(path));
    return open(path, 'ax', 0o600);
  }
}

export function audioPath(dataDir: string): string {
  return join(dataDir, 'audio');
}

export function fileBlobStore(dataDir: string): BlobStore {
  const pathOf = (key: string): string => join(audioPath(dataDir), key);

  return {
    async write(key, fill) {
      const path = pathOf(key);
      await refuseIfNearlyFull(dataDir);
      const file = await createFile(path);
      let size = 0;
      try {
        await fill((bytes) => {
          size += bytes.length;
          return file.appendFile(bytes);
        });
        await Promise.all([file.sync(), syncFolder(dirname(path))]);
        return size;
      } catch (error) {
        await rm(path, { force: true });
        throw error;
      } finally {
        await file.close();
      }
    },

    async read(key, offset, length) {
      const file = await open(pathOf(key));
      try {
        const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, offset);
        return buffer.subarray(0, bytesRead);
      } finally {
        await file.close();
      }
    },

    remove: (prefix) => rm(pathOf(prefix), { recursive: true, force: true, maxRetries: 3 }),
  };
}
