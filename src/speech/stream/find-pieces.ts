import { Readable } from 'node:stream';
import type { WorkerPool } from '../pool.ts';
import { toFrames } from '../signal/frames.ts';
import type { Piece } from '../tasks.ts';
import { toBlocks, withoutMargins } from './blocks.ts';
import { type ReadOptions, readUtterance } from './read-utterance.ts';
import { toStretches } from './utterances.ts';

const BLOCK_FRAMES = toFrames(16);

/** Works on several items at once, reads only a little ahead, and gives each result as soon as it is next in order. */
export function mapInOrder<In, Out>(
  items: AsyncIterable<In>,
  concurrency: number,
  work: (item: In) => Promise<Out>,
): AsyncIterable<Out> {
  return Readable.from(items, { highWaterMark: 1 }).map(work, { concurrency });
}

/** Gives, in order, the pieces up to each frame `end`. Samples before frame `from` are read and dropped. */
export function findPieces(
  pool: WorkerPool,
  samples: AsyncIterable<Int16Array>,
  from: number,
  options: ReadOptions,
): AsyncIterable<{ end: number; pieces: Piece[] }> {
  const { signal } = options;
  const scanned = mapInOrder(toBlocks(samples, BLOCK_FRAMES, from), pool.size, async (block) =>
    withoutMargins(block, await pool.run('detect', block.samples, signal)),
  );
  return mapInOrder(toStretches(scanned, from), 2 * pool.size, async ({ end, utterance }) => ({
    end,
    pieces: utterance ? await readUtterance((input) => pool.run('transcribe', input, signal), utterance, options) : [],
  }));
}
