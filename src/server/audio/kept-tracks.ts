import type { ByteSource } from '../../byte-source.ts';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { decodeMedia, SampleBuffer, type TrackSamples } from '../../speech/index.ts';
import { openBlob } from '../platform/blobs.ts';
import type { TrackRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { toSamples } from './pcm.ts';
import { longestOf, openTrack } from './tracks.ts';

const CHUNK_SAMPLES = 16 * SAMPLE_RATE;
const CHUNK_BYTES = CHUNK_SAMPLES * Int16Array.BYTES_PER_ELEMENT;

/** Reads a track's next chunk. It is short, and then empty, at the end. */
type ChunkReader = () => Promise<Int16Array>;

function pcmReader(pcm: ByteSource): ChunkReader {
  let chunks = 0;
  return async () => toSamples(await pcm.read(CHUNK_BYTES * chunks++, CHUNK_BYTES));
}

async function opusReader(opus: ByteSource, signal: AbortSignal): Promise<ChunkReader> {
  const media = await decodeMedia(opus, { signal });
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

/** A finished live meeting's tracks, side by side, from their Opus copies or, until those are made, as they came. */
export async function* readKeptTracks(
  services: Services,
  rows: TrackRow[],
  fromSample: number,
  signal: AbortSignal,
): AsyncIterable<TrackSamples> {
  if (rows.length === 0) throw new Error('The recording has no audio.');
  const readerOf = async (row: TrackRow): Promise<ChunkReader> =>
    row.audio_key === null || row.audio_size === null
      ? pcmReader(openTrack(services, row, longestOf(rows)))
      : opusReader(openBlob(services.blobs, row.audio_key, row.audio_size), signal);
  const readers = await Promise.all(rows.map(readerOf));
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
