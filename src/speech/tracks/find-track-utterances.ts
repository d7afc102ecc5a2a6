import { LRUCache } from 'lru-cache';
import type { LiveTrack } from '../../protocol/recordings.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { VoiceActivity } from '../signal/activity.ts';
import { FRAME_SAMPLES, type Span } from '../signal/frames.ts';
import { type Block, copyBlock, LEAD_IN, LEAD_OUT, type ScannedBlock, scan } from '../stream/blocks.ts';
import {
  BALANCED,
  Endpointer,
  type Endpointing,
  FOR_ACCURACY,
  FOR_LOW_LATENCY,
  IN_FULL_WINDOWS,
  type RegionGroup,
} from '../stream/endpointing.ts';
import { mapInOrder } from '../stream/find-utterances.ts';
import type { MeetingLanguages } from '../stream/meeting-languages.ts';
import { type RecognitionOptions, wantsFullWindows } from '../stream/options.ts';
import { recogniseWindow, type WindowJob } from '../stream/recognise-window.ts';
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
 * twice: in short regions for a `draft`, and in long ones for the `final` transcript.
 */
export type Pass = 'draft' | 'final';

export interface Found {
  track: LiveTrack;
  pass: Pass;
  /** This pass of this track has nothing more before this frame. */
  end: number;
  utterances: Utterance[];
}

export interface FindOptions extends Omit<RecognitionOptions, 'leaveOut'> {
  /** The frame at which the batches begin. */
  first: number;
  from: Record<LiveTrack, number>;
  passes: Pass[];
  languages: MeetingLanguages;
  leaveOut: Record<LiveTrack, Span[]>;
}

type Job = RegionGroup & WindowJob & Pick<Found, 'track' | 'pass'>;

/** How a pass cuts speech just now. */
function endpointingFor(pass: Pass, pace: Batch['pace'], pool: WorkerPool, options: FindOptions): Endpointing {
  const isLive = pace !== 'backlog' && options.passes.includes('draft');
  const isHurried = isLive && pass === 'draft';
  // A service bills by the minute, so both passes cut alike and it hears the speech once.
  if (isLive && 'recognise' in options.models.recogniser) return FOR_ACCURACY;
  if (wantsFullWindows(options)) return isHurried ? FOR_LOW_LATENCY : IN_FULL_WINDOWS;
  if (isLive && pool.isCrowded) return BALANCED;
  return isHurried ? FOR_LOW_LATENCY : FOR_ACCURACY;
}

async function* gather(
  pool: WorkerPool,
  pairs: AsyncIterable<Pair<ScannedBlock>>,
  options: FindOptions,
): AsyncIterable<Job> {
  const { from, passes } = options;
  const lanes = passes.flatMap((pass) =>
    TRACKS.map((track) => ({ pass, track, endpointer: new Endpointer(from[track]) })),
  );
  for await (const pair of pairs) {
    const [draft, final] = [
      endpointingFor('draft', pair.pace, pool, options),
      endpointingFor('final', pair.pace, pool, options),
    ];
    const jobs = lanes.flatMap(({ pass, track, endpointer }) => {
      const endpointing = pass === 'draft' ? draft : final;
      const groups = [...endpointer.add(pair[track], endpointing)];
      if (pair.pace === 'stopped') groups.push(...endpointer.flush(endpointing));
      return groups.map((group) => ({ ...group, track, pass, isDraft: endpointing !== final }));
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
  const detect = (samples: Int16Array): Promise<VoiceActivity> => pool.runUrgently('detect', samples, signal);
  const scanned = mapInOrder(toBlockPairs(batches, options.first), Math.ceil(pool.size / 2), async (pair) => {
    const [mic, system] = await Promise.all([scan(pair.mic, detect), scan(pair.system, detect)]);
    return { mic, system, pace: pair.pace };
  });
  // Where both passes cut alike, as they do in a backlog or on a crowded server, the speech is recognised once.
  const recent = new LRUCache<string, Promise<Utterance[]>>({ max: RECENT_REGIONS });
  // A redo of an earlier meeting has no draft, and nobody is watching it.
  const run = (options.passes.includes('draft') ? pool.runUrgently : pool.run).bind(pool);
  const recognise = (job: Job): Promise<Utterance[]> =>
    recogniseWindow((input) => run('transcribe', input, signal), job, {
      ...options,
      leaveOut: leaveOut[job.track],
    });
  const found = mapInOrder(gather(pool, scanned, options), 4 * pool.size, async (job) => {
    const key = `${job.track} ${job.regions[0]?.start} ${job.end} ${job.isDraft}`;
    const utterances = recent.get(key) ?? recognise(job);
    if (job.regions.length > 0) recent.set(key, utterances);
    return { job, utterances: await utterances };
  });
  for await (const { job, utterances } of found) {
    const { track, pass, end } = job;
    const settled = await languages.settle(utterances, options.models, (retry) => recognise({ ...job, ...retry }));
    if (pass === 'final') languages.add(settled);
    yield { track, pass, end, utterances: settled };
  }
}
