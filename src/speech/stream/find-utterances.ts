import { Readable } from 'node:stream';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { VoiceActivity } from '../signal/activity.ts';
import { type Span, toFrames } from '../signal/frames.ts';
import type { Utterance } from '../utterance.ts';
import { asSilent, scan, toBlocks } from './blocks.ts';
import { FOR_ACCURACY, IN_FULL_WINDOWS, toRegionGroups } from './endpointing.ts';
import type { MeetingLanguages } from './meeting-languages.ts';
import { type RecognitionOptions, wantsFullWindows } from './options.ts';
import { recogniseWindow, type WindowJob } from './recognise-window.ts';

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
  options: Omit<RecognitionOptions, 'leaveOut'>,
): AsyncIterable<{ party: number; end: number; utterances: Utterance[] }> {
  const { signal } = options;
  const detect = (samples: Int16Array): Promise<VoiceActivity> => pool.run('detect', samples, signal);
  const scanned = mapInOrder(toBlocks(sounds, BLOCK_FRAMES), pool.size, (blocks) =>
    Promise.all(
      blocks.map((block, party) => (block.end > wantedOf(party).from ? scan(block, detect) : asSilent(block))),
    ),
  );
  const recognise = (job: WindowJob, party: number): Promise<Utterance[]> =>
    recogniseWindow((input) => pool.run('transcribe', input, signal), job, {
      ...options,
      leaveOut: wantedOf(party).leaveOut,
    });
  const groups = toRegionGroups(
    scanned,
    (party) => wantedOf(party).from,
    wantsFullWindows(options) ? IN_FULL_WINDOWS : FOR_ACCURACY,
  );
  const found = mapInOrder(groups, 2 * pool.size, async (group) => ({
    ...group,
    utterances: await recognise(group, group.sound),
  }));
  for await (const { sound: party, end, regions, utterances } of found) {
    const settled = await languages.settle(utterances, options.models, (retry) =>
      recognise({ regions, ...retry }, party),
    );
    languages.add(settled);
    yield { party, end, utterances: settled };
  }
}
