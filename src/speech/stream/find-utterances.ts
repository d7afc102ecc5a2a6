import { Readable } from 'node:stream';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Activity } from '../signal/activity.ts';
import { type Span, toFrames } from '../signal/frames.ts';
import type { Utterance } from '../utterance.ts';
import { asSilent, scan, toBlocks } from './blocks.ts';
import { IN_FULL_WINDOWS, PATIENT, toStretches } from './endpointing.ts';
import type { MeetingLanguages } from './meeting-languages.ts';
import { type ReadOptions, readWindow, type WindowJob, wantsFullWindows } from './recognise-window.ts';

const BLOCK_FRAMES = toFrames(16);

/** Works on several items at once, reads only a little ahead, and gives each result as soon as it is next in order. */
export function mapInOrder<In, Out>(
  items: AsyncIterable<In>,
  concurrency: number,
  work: (item: In) => Promise<Out>,
): AsyncIterable<Out> {
  return Readable.from(items, { highWaterMark: 1 }).map(work, { concurrency });
}

/** What is wanted of one party. */
export interface Wanted {
  /** Samples before this frame are read and dropped. */
  from: number;
  leaveOut: Span[];
}

/** Gives, in order, each party's utterances up to each frame `end`. */
export async function* findUtterances(
  pool: WorkerPool,
  sounds: AsyncIterable<Int16Array[]>,
  wantedOf: (party: number) => Wanted,
  languages: MeetingLanguages,
  options: Omit<ReadOptions, 'leaveOut'>,
): AsyncIterable<{ party: number; end: number; utterances: Utterance[] }> {
  const { signal } = options;
  const detect = (samples: Int16Array): Promise<Activity> => pool.run('detect', samples, signal);
  const scanned = mapInOrder(toBlocks(sounds, BLOCK_FRAMES), pool.size, (blocks) =>
    Promise.all(
      blocks.map((block, party) => (block.end > wantedOf(party).from ? scan(block, detect) : asSilent(block))),
    ),
  );
  const read = (job: WindowJob, party: number): Promise<Utterance[]> =>
    readWindow((input) => pool.run('transcribe', input, signal), job, {
      ...options,
      leaveOut: wantedOf(party).leaveOut,
    });
  const stretches = toStretches(
    scanned,
    (party) => wantedOf(party).from,
    wantsFullWindows(options) ? IN_FULL_WINDOWS : PATIENT,
  );
  const found = mapInOrder(stretches, 2 * pool.size, async (stretch) => ({
    ...stretch,
    utterances: await read(stretch, stretch.sound),
  }));
  for await (const { sound: party, end, regions, utterances } of found) {
    const settled = await languages.settle(utterances, options.models, (second) => read({ regions, ...second }, party));
    languages.add(settled);
    yield { party, end, utterances: settled };
  }
}
