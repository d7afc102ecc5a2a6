import { addFaded, inBlocks } from '../../channels/mixdown.ts';

const FULL_SCALE = 2 ** 15;
/** A peak of -48 dBFS, which keeps eight bits. */
const MIN_PEAK = 2 ** -8;
const MAX_GAIN = 2 ** 12;
const PEAK_MEMORY_PER_BLOCK = 0.97;

function toIntegers(floats: Float32Array): Int16Array {
  const samples = new Int16Array(floats.length);
  for (let i = 0; i < samples.length; i++) {
    samples[i] = Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round((floats[i] ?? 0) * FULL_SCALE)));
  }
  return samples;
}

/** Turns floats into 16 bits. Deep sound too faint or too loud for them is first moved just into their range. */
export class Quantiser {
  readonly #deep: boolean;
  #peak = 0;
  #gain: number | null = null;

  constructor(deep: boolean) {
    this.#deep = deep;
  }

  /** The sounds run side by side, and share one gain. */
  quantise(sounds: Float32Array[]): Int16Array[] {
    if (!this.#deep) return sounds.map(toIntegers);
    const fitted = sounds.map(({ length }) => new Float32Array(length));
    const targets = inBlocks(fitted);
    for (const [index, block] of inBlocks(sounds).entries()) this.#fit(block, targets[index] ?? []);
    return fitted.map(toIntegers);
  }

  #fit(block: Float32Array[], fitted: Float32Array[]): void {
    let peak = this.#peak * PEAK_MEMORY_PER_BLOCK;
    for (const samples of block)
      for (let i = 0; i < samples.length; i++) peak = Math.max(peak, Math.abs(samples[i] ?? 0));
    const gain = peak > 1 ? 1 / peak : Math.max(1, Math.min(MAX_GAIN, MIN_PEAK / peak));
    for (const [index, target] of fitted.entries()) {
      // The gain falls at once, since a fade would let the start of a loud sound clip.
      addFaded(target, block[index] ?? target, Math.min(this.#gain ?? gain, gain), gain);
    }
    this.#peak = peak;
    this.#gain = gain;
  }
}
