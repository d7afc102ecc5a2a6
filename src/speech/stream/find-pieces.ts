import { Readable } from 'node:stream';
import type { WorkerPool } from '../pool.ts';
import { toFrames } from '../signal/frames.ts';
import type { Piece } from '../tasks.ts';
import { toBlocks, withoutMargins } from './blocks.ts';
import type { MeetingLanguages } from './meeting-languages.ts';
import { type ReadOptions, readWindow, type WindowJob, wantsFullWindows } from './read-window.ts';
import { IN_FULL_WINDOWS, PATIENT, toStretches } from './utterances.ts';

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
export async function* findPieces(
  pool: WorkerPool,
  samples: AsyncIterable<Int16Array>,
  from: number,
  languages: MeetingLanguages,
  options: ReadOptions,
): AsyncIterable<{ end: number; pieces: Piece[] }> {
  const { signal } = options;
  const scanned = mapInOrder(toBlocks(samples, BLOCK_FRAMES, from), pool.size, async (block) =>
    withoutMargins(block, await pool.run('detect', block.samples, signal)),
  );
  const read = (job: WindowJob): Promise<Piece[]> =>
    readWindow((input) => pool.run('transcribe', input, signal), job, options);
  const stretches = toStretches(scanned, from, wantsFullWindows(options) ? IN_FULL_WINDOWS : PATIENT);
  const found = mapInOrder(stretches, 2 * pool.size, async (stretch) => ({ ...stretch, pieces: await read(stretch) }));
  for await (const { end, utterances, pieces } of found) {
    const settled = await languages.settle(pieces, options.models, (second) => read({ utterances, ...second }));
    languages.add(settled);
    yield { end, pieces: settled };
  }
}
