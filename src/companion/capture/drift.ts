import { SAMPLE_RATE } from '../../protocol/limits.ts';

const WINDOW = 2 * SAMPLE_RATE;
const TOLERANCE = 0.01 * SAMPLE_RATE;
const FAR_OFF = 0.05 * SAMPLE_RATE;
/** Samples between two corrections. */
const SPACING = { near: 1000, far: 100 };

/** Where one sample more or less is heard least. */
function flattestPoint(samples: Int16Array, from: number, to: number): number {
  const step = (index: number): number => Math.abs((samples[index] ?? 0) - (samples[index - 1] ?? Infinity));
  let best = from;
  for (let index = from + 1; index < to; index++) if (step(index) < step(best)) best = index;
  return best;
}

/** Keeps a device in step with the clock, by repeating or dropping single samples. */
export class DriftCorrector {
  #seen = 0;
  #minLag = Infinity;
  /** Samples still to add, or to drop if negative. */
  #owed = 0;
  #sinceCorrection = 0;

  /** `lag` is how far the clock was past the end of these samples when they came. */
  correct(samples: Int16Array, lag: number): Int16Array {
    this.#measure(samples.length, lag);
    const spacing = Math.abs(this.#owed) > FAR_OFF ? SPACING.far : SPACING.near;
    this.#sinceCorrection = Math.min(this.#sinceCorrection, spacing) + samples.length;
    const count = Math.min(Math.abs(this.#owed), Math.floor(this.#sinceCorrection / spacing), samples.length >> 1);
    if (count === 0) return samples;

    const direction = Math.sign(this.#owed);
    this.#sinceCorrection -= count * spacing;
    this.#owed -= direction * count;
    this.#minLag -= direction * count;
    const corrected = Array.from(samples);
    const stretch = Math.floor(samples.length / count);
    for (let part = count - 1; part >= 0; part--) {
      const point = flattestPoint(samples, part * stretch, (part + 1) * stretch);
      if (direction > 0) corrected.splice(point, 0, samples[point] ?? 0);
      else corrected.splice(point, 1);
    }
    return Int16Array.from(corrected);
  }

  /** Delivery is only ever late, so the least lag in a window is the drift without the jitter. */
  #measure(length: number, lag: number): void {
    this.#minLag = Math.min(this.#minLag, lag);
    this.#seen += length;
    if (this.#seen < WINDOW) return;
    this.#owed = Math.abs(this.#minLag) > TOLERANCE ? this.#minLag : 0;
    this.#seen = 0;
    this.#minLag = Infinity;
  }
}
