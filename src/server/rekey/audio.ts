// Blobs are written once, so each is copied to another folder under the new key, read back, and only then removed.
import { createHash } from 'node:crypto';
import { errorCode } from '../../system-errors.ts';
import type { Report } from '../backup/format.ts';
import type { BlobStore } from '../platform/blobs.ts';
import type { DataKey } from '../platform/data-key.ts';
import { resealBlocks, STORED_BLOCK_BYTES, storedSize } from '../platform/encrypted-blobs.ts';
import type { NamedAudio } from '../platform/named-audio.ts';

const BLOCKS_A_READ = 32;
const READ_BYTES = BLOCKS_A_READ * STORED_BLOCK_BYTES;

export interface Move {
  /** Beneath the encryption. */
  store: BlobStore;
  from: { folder: string; key: DataKey };
  to: { folder: string; key: DataKey };
  atOnce: number;
  /** An earlier run may have left part of a copy. */
  isResumed: boolean;
  /** Moves the intact blocks of a damaged blob. Otherwise that blob stays as it is. */
  salvages: boolean;
  signal: AbortSignal;
  report: Report;
}

function readIfThere(store: BlobStore, path: string, offset: number, length: number): Promise<Buffer | undefined> {
  return store.read(path, offset, length).catch((error: unknown) => {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  });
}

async function digestOfBlob(store: BlobStore, path: string, size: number): Promise<string> {
  const hash = createHash('sha256');
  for (let offset = 0; offset < size; offset += READ_BYTES) {
    hash.update(await store.read(path, offset, Math.min(READ_BYTES, size - offset)));
  }
  return hash.digest('hex');
}

/** Gives whether the blob was whole. */
async function moveBlob(move: Move, { key, size }: NamedAudio): Promise<boolean> {
  const { store, from, to, signal } = move;
  const [oldPath, newPath, end] = [`${from.folder}/${key}`, `${to.folder}/${key}`, storedSize(size)];
  const lengthAt = (offset: number): number => Math.min(READ_BYTES, end - offset);
  const opening = await readIfThere(store, oldPath, 0, lengthAt(0));
  if (!opening) return (await readIfThere(store, newPath, Math.max(0, end - 1), 1))?.length === Math.min(end, 1);

  signal.throwIfAborted();
  if (move.isResumed) await store.remove(newPath);
  const hash = createHash('sha256');
  let isWhole = true;
  const written = await store.write(newPath, async (append) => {
    for (let offset = 0; offset < end; offset += READ_BYTES) {
      const stored = offset === 0 ? opening : await store.read(oldPath, offset, lengthAt(offset));
      const { blocks, isIntact } = resealBlocks(key, from.key, to.key, offset / STORED_BLOCK_BYTES, stored);
      isWhole &&= isIntact && stored.length === lengthAt(offset);
      hash.update(blocks);
      if (blocks.length > 0) await append(blocks);
    }
  });
  if (hash.digest('hex') !== (await digestOfBlob(store, newPath, written))) {
    throw new Error(`The audio ${key} was not copied exactly. Check the store.`);
  }
  signal.throwIfAborted();
  await store.remove(isWhole || move.salvages ? oldPath : newPath);
  return isWhole;
}

/** Gives the meetings whose audio is damaged or missing. */
export async function moveAudio(move: Move, all: NamedAudio[]): Promise<string[]> {
  const total = all.reduce((sum, { size }) => sum + size, 0);
  const damaged = new Set<string>();
  const waiting = [...all];
  let done = 0;

  async function work(): Promise<void> {
    try {
      for (let audio = waiting.pop(); audio; audio = waiting.pop()) {
        if (!(await moveBlob(move, audio))) damaged.add(audio.meeting);
        done += audio.size;
        move.report('Encrypting the audio anew', done / (total || 1));
      }
    } finally {
      // After a failure, the others finish the blob that they are at and stop.
      waiting.length = 0;
    }
  }

  for (const outcome of await Promise.allSettled(Array.from({ length: move.atOnce }, work))) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
  return [...damaged];
}
