import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { decodeMedia } from '../../speech/media/index.ts';
import { SampleBuffer } from '../../speech/stream/sample-buffer.ts';
import type { TrackSamples } from '../../speech/types.ts';
import { type BlobStore, openBlob } from '../platform/blobs.ts';
import type { TrackRow } from '../platform/tables.ts';

const CHUNK_SAMPLES = 16 * SAMPLE_RATE;

/** Gives a function that reads the next chunk of a track's Opus copy. It is short, and then empty, at the end. */
async function chunkReader(blobs: BlobStore, row: TrackRow, signal: AbortSignal): Promise<() => Promise<Int16Array>> {
  if (row.audio_key === null || row.audio_size === null) throw new Error(`The ${row.track} track has no Opus copy.`);
  const media = await decodeMedia(openBlob(blobs, row.audio_key, row.audio_size), { signal });
  const decoded = media.samples[Symbol.asyncIterator]();
  const buffer = new SampleBuffer(0);
  let start = 0;
  return async () => {
    while (buffer.end < start + CHUNK_SAMPLES) {
      const next = await decoded.next();
      if (next.done) break;
      buffer.push(next.value);
    }
    const chunk = buffer.copy(start, Math.min(start + CHUNK_SAMPLES, buffer.end));
    start += chunk.length;
    buffer.forgetBefore(start);
    return chunk;
  };
}

/** A finished live meeting's tracks, side by side, from their Opus copies. */
export async function* readKeptTracks(
  blobs: BlobStore,
  rows: TrackRow[],
  fromSample: number,
  signal: AbortSignal,
): AsyncIterable<TrackSamples> {
  const readers = await Promise.all(rows.map((row) => chunkReader(blobs, row, signal)));
  for (let position = 0; ; position += CHUNK_SAMPLES) {
    const chunks = await Promise.all(readers.map((read) => read()));
    const end = Math.min(...chunks.map(({ length }) => length));
    if (end === 0) return;
    const start = Math.max(0, fromSample - position);
    if (start >= end) continue;
    const samples: TrackSamples = { length: end - start };
    for (const [index, { track }] of rows.entries()) {
      if (track !== 'file') samples[track] = chunks[index]?.subarray(start, end);
    }
    yield samples;
  }
}
