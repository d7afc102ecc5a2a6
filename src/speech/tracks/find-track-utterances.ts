import { LRUCache } from 'lru-cache';
import type { LiveTrack } from '../../protocol/recordings.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Activity } from '../signal/activity.ts';
import { FRAME_SAMPLES, type Span } from '../signal/frames.ts';
import { type Block, copyBlock, LEAD_IN, LEAD_OUT, type ScannedBlock, scan } from '../stream/blocks.ts';
import {
  BRISK,
  Gatherer,
  IN_FULL_WINDOWS,
  PATIENT,
  type Patience,
  PROMPT,
  type Stretch,
} from '../stream/endpointing.ts';
import { mapInOrder } from '../stream/find-utterances.ts';
import type { MeetingLanguages } from '../stream/meeting-languages.ts';
import { type ReadOptions, readWindow, type WindowJob, wantsFullWindows } from '../stream/recognise-window.ts';
import { SampleBuffer } from '../stream/sample-buffer.ts';
import type { Utterance } from '../utterance.ts';
import { type Batch, eachTrack, TRACKS } from './batches.ts';

const RECENT_REGIONS = 64;

type Pair<Value> = Record<LiveTrack, Value> & Pick<Batch, 'pace'>;

/** Holds back the end of each batch as the detector's lead-out, unless nothing follows. */
async function* toBlockPairs(batches: AsyncIterable<Batch>, first: number): AsyncIterable<Pair<Block>> {
  const held = eachTrack(() => new SampleBuffer(first * FRAME_SAMPLES));
  let start = first;
  for await (const batch of batches) {
    for (const track of TRACKS) held[track].push(batch[track]);
    const span = { start, end: batch.pace === 'stopped' ? batch.end : batch.end - LEAD_OUT };
    yield { ...eachTrack((track) => copyBlock(held[track], span)), pace: batch.pace };
    start = span.end;
    for (const track of TRACKS) held[track].forgetBefore((start - LEAD_IN) * FRAME_SAMPLES);
  }
}

/**
 * Cutting at every short pause costs a small recogniser about a third more mistakes. So live speech is gathered
 * twice: promptly for a `draft`, and patiently for the `final` transcript.
 */
export type Pass = 'draft' | 'final';

export interface Found {
  track: LiveTrack;
  pass: Pass;
  /** This pass of this track has nothing more before this frame. */
  end: number;
  utterances: Utterance[];
}

export interface FindOptions extends Omit<ReadOptions, 'leaveOut'> {
  /** The frame at which the batches begin. */
  first: number;
  from: Record<LiveTrack, number>;
  passes: Pass[];
  languages: MeetingLanguages;
  leaveOut: Record<LiveTrack, Span[]>;
}

type Job = Stretch & WindowJob & Pick<Found, 'track' | 'pass'>;

/** How a pass cuts speech just now. */
function patienceFor(pass: Pass, pace: Batch['pace'], pool: WorkerPool, options: FindOptions): Patience {
  const isLive = pace !== 'backlog' && options.passes.includes('draft');
  const isHurried = isLive && pass === 'draft';
  // A service bills by the minute, so both passes cut alike and it hears the speech once.
  if (isLive && 'recognise' in options.models.recogniser) return PATIENT;
  if (wantsFullWindows(options)) return isHurried ? PROMPT : IN_FULL_WINDOWS;
  if (isLive && pool.isCrowded) return BRISK;
  return isHurried ? PROMPT : PATIENT;
}

async function* gather(
  pool: WorkerPool,
  pairs: AsyncIterable<Pair<ScannedBlock>>,
  options: FindOptions,
): AsyncIterable<Job> {
  const { from, passes } = options;
  const lanes = passes.flatMap((pass) => TRACKS.map((track) => ({ pass, track, gatherer: new Gatherer(from[track]) })));
  for await (const pair of pairs) {
    const [draft, final] = [
      patienceFor('draft', pair.pace, pool, options),
      patienceFor('final', pair.pace, pool, options),
    ];
    const jobs = lanes.flatMap(({ pass, track, gatherer }) => {
      const patience = pass === 'draft' ? draft : final;
      const stretches = [...gatherer.add(pair[track], patience)];
      if (pair.pace === 'stopped') stretches.push(...gatherer.flush(patience));
      return stretches.map((stretch) => ({ ...stretch, track, pass, isDraft: patience !== final }));
    });
    yield* jobs;
  }
}

/** Gives each track's utterances in order, beginning at its frame in `from`. */
export async function* findTrackUtterances(
  pool: WorkerPool,
  batches: AsyncIterable<Batch>,
  options: FindOptions,
): AsyncIterable<Found> {
  const { leaveOut, languages, signal } = options;
  const detect = (samples: Int16Array): Promise<Activity> => pool.runUrgently('detect', samples, signal);
  const scanned = mapInOrder(toBlockPairs(batches, options.first), Math.ceil(pool.size / 2), async (pair) => {
    const [mic, system] = await Promise.all([scan(pair.mic, detect), scan(pair.system, detect)]);
    return { mic, system, pace: pair.pace };
  });
  // Where both passes cut alike, as they do in a backlog or on a crowded server, the speech is read once.
  const recent = new LRUCache<string, Promise<Utterance[]>>({ max: RECENT_REGIONS });
  // A redo of an earlier meeting has no draft, and nobody is watching it.
  const run = (options.passes.includes('draft') ? pool.runUrgently : pool.run).bind(pool);
  const read = (job: Job): Promise<Utterance[]> =>
    readWindow((input) => run('transcribe', input, signal), job, {
      ...options,
      leaveOut: leaveOut[job.track],
    });
  const found = mapInOrder(gather(pool, scanned, options), 4 * pool.size, async (job) => {
    const key = `${job.track} ${job.regions[0]?.start} ${job.end} ${job.isDraft}`;
    const utterances = recent.get(key) ?? read(job);
    if (job.regions.length > 0) recent.set(key, utterances);
    return { job, utterances: await utterances };
  });
  for await (const { job, utterances } of found) {
    const { track, pass, end } = job;
    const settled = await languages.settle(utterances, options.models, (second) => read({ ...job, ...second }));
    if (pass === 'final') languages.add(settled);
    yield { track, pass, end, utterances: settled };
  }
}
