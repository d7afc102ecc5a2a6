import type { LiveTrack } from '../../protocol/recordings.ts';
import { FRAME_SAMPLES, type Span, toFrames } from '../signal/frames.ts';
import { SampleBuffer } from '../stream/sample-buffer.ts';
import type { TrackSamples } from '../types.ts';

/** The system track comes first, so that its words are known when the microphone's are checked against them. */
export const TRACKS = ['system', 'mic'] as const;

const MIN_BATCH_FRAMES = toFrames(0.7);
/** Each batch costs the workers something whatever its length, so a crowded server sends half as many. */
const MIN_CROWDED_BATCH_FRAMES = toFrames(1.7);
/** With this much at hand, the stream is a backlog. */
const BACKLOG_FRAMES = toFrames(8);
const MAX_BATCH_FRAMES = toFrames(20);
/** A chunk that takes longer than this to come was not waiting to be read. */
const CAUGHT_UP_MILLISECONDS = 25;
const STALLED_MILLISECONDS = 2000;

/** Whole frames of both tracks. */
export interface Batch extends Span, Record<LiveTrack, Int16Array> {
  /** `stopped` means that nothing follows, for now or for good. */
  pace: 'backlog' | 'live' | 'stopped';
}

export function eachTrack<Value>(valueFor: (track: LiveTrack) => Value): Record<LiveTrack, Value> {
  return { mic: valueFor('mic'), system: valueFor('system') };
}

async function settlesWithin(promise: Promise<unknown>, milliseconds: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, milliseconds, false);
  });
  return Promise.race([promise.then(() => true), late]).finally(() => clearTimeout(timer));
}

/** Gives large batches while audio is waiting, and small ones once it has caught up. `from` is the first frame. */
export async function* toBatches(
  read: () => Promise<TrackSamples | undefined>,
  from: number,
  isCrowded = () => false,
): AsyncIterable<Batch> {
  const buffers = eachTrack(() => new SampleBuffer(from * FRAME_SAMPLES));
  let start = from;
  const waiting = (): number => Math.floor(buffers.mic.end / FRAME_SAMPLES) - start;
  const take = (frames: number, pace: Batch['pace']): Batch => {
    const span = { start, end: start + frames };
    const samples = eachTrack((track) => buffers[track].copy(span.start * FRAME_SAMPLES, span.end * FRAME_SAMPLES));
    start = span.end;
    for (const track of TRACKS) buffers[track].forgetBefore(start * FRAME_SAMPLES);
    return { ...span, ...samples, pace };
  };

  while (true) {
    const next = read();
    if (!(await settlesWithin(next, CAUGHT_UP_MILLISECONDS))) {
      if (waiting() >= (isCrowded() ? MIN_CROWDED_BATCH_FRAMES : MIN_BATCH_FRAMES)) yield take(waiting(), 'live');
      if (!(await settlesWithin(next, STALLED_MILLISECONDS))) yield take(waiting(), 'stopped');
    }
    const chunk = await next;
    if (!chunk) break;
    for (const track of TRACKS) buffers[track].push(chunk[track] ?? new Int16Array(chunk.length));
    while (waiting() >= BACKLOG_FRAMES) yield take(Math.min(waiting(), MAX_BATCH_FRAMES), 'backlog');
  }
  yield take(Math.ceil(buffers.mic.end / FRAME_SAMPLES) - start, 'stopped');
}
