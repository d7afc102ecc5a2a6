import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { BlobStore } from './blobs.ts';
import { type DataKey, deriveKey } from './data-key.ts';

// A blob is a run of blocks: a random nonce, up to 64 KiB under AES-256-GCM, and the tag. Each blob has its own key,
// and a block's number is authenticated, so none can be moved. The database knows each blob's length.
const BLOCK_BYTES = 64 * 1024;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
export const STORED_BLOCK_BYTES = NONCE_BYTES + BLOCK_BYTES + TAG_BYTES;

/** The folder of the store that holds this format. */
export const ENCRYPTED_FOLDER = 'v2';
/** Each rotation of the data key moves the audio to a new folder in this one. */
export const ROTATED_FOLDERS = 'v2-rotated';

export class DamagedAudio extends Error {
  constructor(key: string) {
    super(`The stored audio ${key} was altered or cut short.`);
  }
}

function sealBlock(key: Buffer, index: number, plain: Buffer): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(Buffer.from(String(index)));
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

function openBlock(key: Buffer, index: number, block: Buffer): Buffer {
  const decipher = createDecipheriv('aes-256-gcm', key, block.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
  decipher.setAAD(Buffer.from(String(index))).setAuthTag(block.subarray(-TAG_BYTES));
  return Buffer.concat([decipher.update(block.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
}

function openBlocks(key: Buffer, first: number, stored: Buffer): Buffer | undefined {
  const blocks: Buffer[] = [];
  try {
    for (let start = 0; start < stored.length; start += STORED_BLOCK_BYTES) {
      blocks.push(openBlock(key, first + blocks.length, stored.subarray(start, start + STORED_BLOCK_BYTES)));
    }
  } catch {
    return undefined;
  }
  return Buffer.concat(blocks);
}

function blobKey(dataKey: DataKey, key: string): Buffer {
  return deriveKey(dataKey, `audio ${key}`);
}

export function storedSize(plainSize: number): number {
  return plainSize + Math.ceil(plainSize / BLOCK_BYTES) * (NONCE_BYTES + TAG_BYTES);
}

/** Puts stored blocks under another data key. A damaged one becomes zeros, which open under none: it stays an error. */
export function resealBlocks(
  key: string,
  from: DataKey,
  to: DataKey,
  first: number,
  stored: Buffer,
): { blocks: Buffer; isIntact: boolean } {
  const [oldSecret, newSecret] = [blobKey(from, key), blobKey(to, key)];
  const blocks = Buffer.alloc(stored.length);
  let isIntact = true;
  for (let start = 0, index = first; start < stored.length; start += STORED_BLOCK_BYTES, index++) {
    const plain = openBlocks(oldSecret, index, stored.subarray(start, start + STORED_BLOCK_BYTES));
    if (plain) sealBlock(newSecret, index, plain).copy(blocks, start);
    else isIntact = false;
  }
  return { blocks, isIntact };
}

/** Sizes and offsets are those of the plain bytes. A read gives exactly what was asked for, or fails. */
export function encryptedBlobStore(store: BlobStore, dataKey: DataKey, folder = ENCRYPTED_FOLDER): BlobStore {
  const storedKey = (key: string): string => `${folder}/${key}`;

  return {
    async write(key, fill) {
      const secret = blobKey(dataKey, key);
      let [size, index] = [0, 0];
      await store.write(storedKey(key), async (append) => {
        let held: Buffer = Buffer.alloc(0);
        await fill(async (bytes) => {
          size += bytes.length;
          const blocks: Buffer[] = [];
          for (held = Buffer.concat([held, bytes]); held.length >= BLOCK_BYTES; held = held.subarray(BLOCK_BYTES)) {
            blocks.push(sealBlock(secret, index++, held.subarray(0, BLOCK_BYTES)));
          }
          if (blocks.length > 0) await append(Buffer.concat(blocks));
        });
        if (held.length > 0) await append(sealBlock(secret, index, held));
      });
      return size;
    },

    async read(key, offset, length) {
      if (length === 0) return Buffer.alloc(0);
      const first = Math.floor(offset / BLOCK_BYTES);
      const count = Math.ceil((offset + length) / BLOCK_BYTES) - first;
      const stored = await store.read(storedKey(key), first * STORED_BLOCK_BYTES, count * STORED_BLOCK_BYTES);
      const start = offset - first * BLOCK_BYTES;
      const plain = openBlocks(blobKey(dataKey, key), first, stored)?.subarray(start, start + length);
      if (plain?.length !== length) throw new DamagedAudio(key);
      return plain;
    },

    remove: (prefix) => store.remove(storedKey(prefix)),
  };
}
