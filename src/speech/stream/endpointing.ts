import type { SpeechRegion, VoiceActivity } from '../signal/activity.ts';
import { countSpeech, FRAME_SAMPLES, PADDING, type Span, toFrames } from '../signal/frames.ts';
import { isPause, quietestPoint } from '../signal/quiet-points.ts';
import type { ScannedBlock } from './blocks.ts';
import { SampleBuffer } from './sample-buffer.ts';

const MIN_SPEECH_FRAMES = toFrames(0.25);
/** On much longer audio the decoder skips sentences or repeats itself. */
export const MAX_REGION_FRAMES = toFrames(20);

/** The recording up to frame `end` holds nothing more than these regions and those before them. */
export interface RegionGroup {
  end: number;
  regions: SpeechRegion[];
}

/** The rule for when a speech region ends. */
export interface Endpointing {
  /** The pause that ends a region, given its frames so far. */
  closingPause(frames: number): number;
  maxFrames: number;
  /** Regions are held back until they fill a window. */
  fillsWindows?: boolean;
}

const CLOSING_PAUSE_FRAMES = toFrames(0.8);

/** Long regions give the recogniser the most context. */
export const FOR_ACCURACY: Endpointing = { closingPause: () => CLOSING_PAUSE_FRAMES, maxFrames: MAX_REGION_FRAMES };

export const IN_FULL_WINDOWS: Endpointing = { ...FOR_ACCURACY, fillsWindows: true };
/** Whisper hears 30 s, and sherpa-onnx wants half a second of that for silence. */
const WINDOW_FRAMES = toFrames(29.4);
/** Less room is not worth cutting a region for. */
const MIN_ROOM_FRAMES = toFrames(3);
/** A window is not kept open for longer, so that checkpoints and progress go on through sparse talk. */
const MAX_WAIT_FRAMES = toFrames(120);

/** Someone is waiting for the words: the longer they have waited, the shorter the pause that will do. */
export const FOR_LOW_LATENCY: Endpointing = {
  closingPause(frames) {
    if (frames < toFrames(1)) return CLOSING_PAUSE_FRAMES;
    return frames < toFrames(3) ? toFrames(0.2) : toFrames(0.06);
  },
  maxFrames: toFrames(10),
};

/** For when there is no time for two passes: it waits for the end of a sentence, but not for the next. */
export const BALANCED: Endpointing = {
  closingPause: (frames) => (frames < toFrames(2) ? CLOSING_PAUSE_FRAMES : toFrames(0.3)),
  maxFrames: toFrames(12),
};

/** The first region, or nothing if it may yet go on. */
function firstRegion({ speech, levels }: VoiceActivity, endpointing: Endpointing, isFinal: boolean): Span | undefined {
  const first = speech.indexOf(1);
  if (first === -1) return undefined;
  const start = Math.max(0, first - PADDING);
  const limit = start + endpointing.maxFrames;
  let end = first;
  for (let frame = first; frame < speech.length; frame++) {
    if (speech[frame]) end = frame + 1;
    if (frame - end >= endpointing.closingPause(end - first)) {
      const resumes = speech.indexOf(1, frame);
      return { start, end: Math.min(resumes === -1 ? speech.length : resumes, end + PADDING) };
    }
    if (end + PADDING > limit) {
      // Enough is left over not to be dropped as a stray sound.
      const places = { start: start + Math.floor(endpointing.maxFrames / 3), end: end - MIN_SPEECH_FRAMES };
      return { start, end: quietestPoint(levels, places) };
    }
  }
  return isFinal ? { start, end: Math.min(speech.length, end + PADDING) } : undefined;
}

/**
 * Gathers speech into regions. Whenever it gives a group its whole state is a position, so starting at that `end`
 * resumes it.
 */
export class Endpointer {
  readonly #from: number;
  readonly #buffer: SampleBuffer;
  #position: number;
  #held: SpeechRegion[] = [];
  #pending: VoiceActivity = { speech: new Uint8Array(), levels: new Float32Array() };

  constructor(from: number) {
    this.#from = from;
    this.#position = from;
    this.#buffer = new SampleBuffer(from * FRAME_SAMPLES);
  }

  *add(block: ScannedBlock, endpointing: Endpointing): Iterable<RegionGroup> {
    const skipped = Math.max(0, this.#from - block.start);
    this.#buffer.push(block.samples.subarray(skipped * FRAME_SAMPLES));
    this.#pending = {
      speech: Uint8Array.of(...this.#pending.speech, ...block.speech.subarray(skipped)),
      levels: Float32Array.of(...this.#pending.levels, ...block.levels.subarray(skipped)),
    };
    yield* this.#take(endpointing, false);
    if (!this.#pending.speech.includes(1)) {
      this.#advance(Math.max(0, this.#pending.speech.length - PADDING));
      if (this.#held.length === 0) yield this.#release();
    }
    if (this.#position - (this.#held[0]?.start ?? this.#position) > MAX_WAIT_FRAMES) yield this.#release();
  }

  /** Gives the speech that is waiting for a pause. */
  *flush(endpointing: Endpointing): Iterable<RegionGroup> {
    yield* this.#take(endpointing, true);
    if (this.#held.length > 0) yield this.#release();
  }

  *#take(endpointing: Endpointing, isFinal: boolean): Iterable<RegionGroup> {
    if (!endpointing.fillsWindows && this.#held.length > 0) yield this.#release();
    const next = (): Span | undefined => firstRegion(this.#pending, endpointing, isFinal);
    for (let span = next(); span; span = next()) {
      const room = this.#held.reduce((left, { speech }) => left - speech.length, WINDOW_FRAMES);
      const fits = span.end - span.start <= room;
      const taken = fits ? span : this.#upToPause(span, room);
      if (taken) this.#hold(taken);
      if (this.#held.length > 0 && !(fits && endpointing.fillsWindows)) yield this.#release();
    }
  }

  /** The part of a region that fits in `room` and ends at a pause. */
  #upToPause({ start, end }: Span, room: number): Span | undefined {
    if (room < MIN_ROOM_FRAMES) return undefined;
    const point = quietestPoint(this.#pending.levels, { start: start + Math.floor(room / 2), end: start + room });
    const leavesEnough = countSpeech(this.#pending.speech, { start: point, end }) >= MIN_SPEECH_FRAMES;
    return leavesEnough && isPause(this.#pending, point) ? { start, end: point } : undefined;
  }

  #hold(span: Span): void {
    const start = this.#position + span.start;
    if (countSpeech(this.#pending.speech, span) >= MIN_SPEECH_FRAMES) {
      this.#held.push({
        start,
        samples: this.#buffer.copy(start * FRAME_SAMPLES, (this.#position + span.end) * FRAME_SAMPLES),
        speech: this.#pending.speech.slice(span.start, span.end),
        levels: this.#pending.levels.slice(span.start, span.end),
      });
    }
    this.#advance(span.end);
  }

  #release(): RegionGroup {
    return { end: this.#position, regions: this.#held.splice(0) };
  }

  #advance(frames: number): void {
    this.#position += frames;
    this.#pending = { speech: this.#pending.speech.subarray(frames), levels: this.#pending.levels.subarray(frames) };
    this.#buffer.forgetBefore(this.#position * FRAME_SAMPLES);
  }
}

/** Gathers each of several sounds alone. `resumeOf` gives the frame from which a sound is wanted. */
export async function* toRegionGroups(
  blocks: AsyncIterable<ScannedBlock[]>,
  resumeOf: (sound: number) => number,
  endpointing: Endpointing,
): AsyncIterable<RegionGroup & { sound: number }> {
  const endpointers: Endpointer[] = [];
  for await (const sideBySide of blocks) {
    for (const [sound, block] of sideBySide.entries()) {
      if (block.end <= resumeOf(sound)) continue;
      endpointers[sound] ??= new Endpointer(Math.max(block.start, resumeOf(sound)));
      for (const group of endpointers[sound].add(block, endpointing)) yield { ...group, sound };
    }
  }
  for (const [sound, endpointer] of endpointers.entries()) {
    for (const group of endpointer?.flush(endpointing) ?? []) yield { ...group, sound };
  }
}
