import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { LiveTrack } from '../../protocol/recordings.ts';
import { AlignedTrack } from './aligned-track.ts';
import type { Frames } from './types.ts';

export const TICK_MS = 100;
/**
 * How long a late delivery is waited for, before its place is filled with zeros. In ticks, so that the devices also
 * get that long to hand over what they kept while this process was held up.
 */
const MAX_WAIT_TICKS = 4;
/** The monotonic clock of Windows and macOS runs on while the computer sleeps. */
const SLEEP_MS = 5000;

/** Both tracks on one clock. Times given to it are monotonic milliseconds. */
export class Timeline {
  readonly #tracks = { mic: new AlignedTrack(), system: new AlignedTrack() };
  #lastMs: number;
  #awakeMs = 0;
  readonly #recentTicks: number[] = Array(MAX_WAIT_TICKS).fill(0);

  constructor(nowMs: number) {
    this.#lastMs = nowMs;
  }

  deliver(track: LiveTrack, samples: Int16Array, nowMs: number): void {
    this.#tracks[track].deliver(samples, this.#clock(nowMs));
  }

  /** Gives what has become final. To be called every `TICK_MS`. */
  tick(nowMs: number): Frames {
    const { mic, system } = this.#tracks;
    this.#recentTicks.push(this.#clock(nowMs));
    const overdue = this.#recentTicks.shift() ?? 0;
    return this.#readUntil(Math.max(overdue, Math.min(mic.end, system.end)));
  }

  /** Gives all the rest. */
  finish(nowMs: number): Frames {
    const { mic, system } = this.#tracks;
    const now = this.#clock(nowMs);
    mic.settle(now);
    system.settle(now);
    return this.#readUntil(Math.max(mic.end, system.end));
  }

  #clock(nowMs: number): number {
    if (nowMs - this.#lastMs < SLEEP_MS) this.#awakeMs += nowMs - this.#lastMs;
    this.#lastMs = nowMs;
    return Math.round((this.#awakeMs * SAMPLE_RATE) / 1000);
  }

  #readUntil(time: number): Frames {
    return { mic: this.#tracks.mic.read(time), system: this.#tracks.system.read(time) };
  }
}
