import { constants } from 'node:fs';
import { open, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { syncFolder } from '../../durable-files.ts';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { LiveTrack } from '../../protocol/recordings.ts';
import { errorCode } from '../../system-errors.ts';
import type { Frames } from '../capture/types.ts';

// Audio lies in numbered files of stereo PCM, microphone left and system right, so that a crash cuts both tracks at
// the same place. Positions count frames: one sample of each track.

export const FRAME_BYTES = 4;
/** Also the largest piece that is uploaded: 640 kB of a track, which passes a proxy's usual limit. */
export const CHUNK_FRAMES = 20 * SAMPLE_RATE;

export function chunkOf(frame: number): number {
  return Math.floor(frame / CHUNK_FRAMES);
}

export function framesLeftInChunk(frame: number): number {
  return CHUNK_FRAMES - (frame % CHUNK_FRAMES);
}

function pathOf(folder: string, chunk: number): string {
  return join(folder, `${String(chunk).padStart(5, '0')}.pcm`);
}

export function interleave({ mic, system }: Frames): Buffer {
  const bytes = Buffer.alloc(mic.length * FRAME_BYTES);
  for (let frame = 0; frame < mic.length; frame++) {
    bytes.writeInt16LE(mic[frame] ?? 0, frame * FRAME_BYTES);
    bytes.writeInt16LE(system[frame] ?? 0, frame * FRAME_BYTES + 2);
  }
  return bytes;
}

/** Durable once it resolves, and safe to repeat after a failure. The bytes must lie in one chunk. */
export async function writeFrames(folder: string, start: number, bytes: Buffer): Promise<void> {
  const position = (start % CHUNK_FRAMES) * FRAME_BYTES;
  const file = await open(pathOf(folder, chunkOf(start)), constants.O_WRONLY | constants.O_CREAT, 0o600);
  try {
    for (let done = 0; done < bytes.length; ) {
      done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    }
    await file.datasync();
  } finally {
    await file.close();
  }
  if (position === 0) await syncFolder(folder);
}

/** Reads from one chunk. What someone has removed reads as silence, so that the rest is still sent. */
export async function readFrames(folder: string, start: number, count: number): Promise<Record<LiveTrack, Buffer>> {
  const chunk = await readFile(pathOf(folder, chunkOf(start))).catch((error: unknown) => {
    if (errorCode(error) === 'ENOENT') return Buffer.alloc(0);
    throw error;
  });
  const bytes = Buffer.concat([chunk.subarray((start % CHUNK_FRAMES) * FRAME_BYTES)], count * FRAME_BYTES);
  const tracks = { mic: Buffer.alloc(2 * count), system: Buffer.alloc(2 * count) };
  for (let frame = 0; frame < count; frame++) {
    tracks.mic.writeInt16LE(bytes.readInt16LE(frame * FRAME_BYTES), 2 * frame);
    tracks.system.writeInt16LE(bytes.readInt16LE(frame * FRAME_BYTES + 2), 2 * frame);
  }
  return tracks;
}

export function removeChunk(folder: string, chunk: number): Promise<void> {
  return rm(pathOf(folder, chunk), { force: true });
}

/** The frames that an earlier process left, with its last write made durable. */
export async function recoverFrames(folder: string): Promise<{ start: number; end: number }> {
  const names = (await readdir(folder)).filter((name) => /^\d{5}\.pcm$/.test(name));
  if (names.length === 0) return { start: 0, end: 0 };
  const chunks = names.map((name) => Number.parseInt(name, 10));
  const last = Math.max(...chunks);
  const file = await open(pathOf(folder, last), 'r+');
  try {
    await file.datasync();
    const frames = Math.floor((await file.stat()).size / FRAME_BYTES);
    return { start: Math.min(...chunks) * CHUNK_FRAMES, end: last * CHUNK_FRAMES + frames };
  } finally {
    await file.close();
  }
}
