import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { DriftCorrector } from './drift.ts';

/** Audio that is later than this, and does not catch up, comes after a gap. */
const GAP = 0.1 * SAMPLE_RATE;
/** Bounds the memory that a device can fill by delivering much faster than time passes. */
const MAX_UNREAD_SAMPLES = 120 * SAMPLE_RATE;

interface Delivery {
  samples: Int16Array;
  at: number;
}

/** Places one device's deliveries on the recording's clock. All times are in samples. */
export class AlignedTrack {
  /** Late deliveries: only those that follow can tell a delay from a gap. */
  #undecided: Delivery[] = [];
  #placed: Int16Array[] = [];
  #drift = new DriftCorrector();
  #isInGap = true;
  #read = 0;
  #end = 0;

  /** How far the track is placed. */
  get end(): number {
    return this.#end;
  }

  deliver(samples: Int16Array, at: number): void {
    if (this.#end - this.#read > MAX_UNREAD_SAMPLES) return;
    this.#undecided.push({ samples, at });
    while (!this.#isInGap && this.#startOfUndecided() - this.#end <= GAP) this.#placeNext();
  }

  /** Places all that lies before `time`, with zeros where nothing came. */
  settle(time: number): void {
    while (this.#end < time) {
      const start = this.#startOfUndecided();
      if (this.#isInGap || start - this.#end > GAP) this.#fillGap(Math.min(start, time));
      if (this.#end < time) this.#placeNext();
    }
  }

  /** Gives the samples from the last read up to `time`. */
  read(time: number): Int16Array {
    this.settle(time);
    const samples = new Int16Array(time - this.#read);
    for (let filled = 0; filled < samples.length; ) {
      const next = this.#placed.shift();
      if (!next) break;
      const part = next.subarray(0, samples.length - filled);
      samples.set(part, filled);
      filled += part.length;
      if (part.length < next.length) this.#placed.unshift(next.subarray(part.length));
    }
    this.#read = time;
    return samples;
  }

  /** The latest start at which no sample would have come before it was heard. */
  #startOfUndecided(): number {
    let length = 0;
    let start = Infinity;
    for (const { samples, at } of this.#undecided) {
      length += samples.length;
      start = Math.min(start, at - length);
    }
    return start;
  }

  #fillGap(until: number): void {
    if (until <= this.#end) return;
    this.#append(new Int16Array(until - this.#end));
    this.#drift = new DriftCorrector();
    this.#isInGap = true;
  }

  #placeNext(): void {
    const delivery = this.#undecided.shift();
    if (!delivery) return;
    const { samples, at } = delivery;
    this.#append(this.#drift.correct(samples, at - this.#end - samples.length));
    this.#isInGap = false;
  }

  #append(samples: Int16Array): void {
    this.#placed.push(samples);
    this.#end += samples.length;
  }
}
