// Finds whether one channel holds the sound of another, and how much later, by cross-correlation with every frequency
// given the same weight (GCC-PHAT).
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { addProduct, energyOf, Fourier, powerAt, type Spectrum } from '../signal/spectrum.ts';
import type { Channel } from './channel.ts';

/** The lowest quarter of the frequencies is enough, and takes a quarter of the time. */
const DECIMATION = 4;
const RATE = SAMPLE_RATE / DECIMATION;
const SIZE = 131_072;
/** The most samples of a channel that can be compared at once. */
export const MAX_WINDOW_SAMPLES = SIZE * DECIMATION;

const MAX_LAG_SAMPLES = 10 * RATE;
const MIN_BIN = Math.round((150 * SIZE) / RATE);
/** In standard deviations of the lags around it. Unrelated talk reaches about 7. */
const CLEAR_PEAK = 11;
/** As a share of the first. A lower one is a phrase or a tune that comes twice. */
const MIN_SECOND_PEAK_SHARE = 0.2;
const NEIGHBOURS = RATE / 2;
/** Channels that correlate this well as they stand need no search. */
const ALIKE = 0.9;

let fourier: Fourier | undefined;
const spectra = new WeakMap<Channel, Spectrum>();

function thinned(samples: Float32Array): Float32Array {
  const result = new Float32Array(Math.floor(samples.length / DECIMATION));
  for (let i = 0; i < result.length; i++) {
    let sum = 0;
    for (let j = i * DECIMATION; j < (i + 1) * DECIMATION; j++) sum += samples[j] ?? 0;
    result[i] = sum;
  }
  return result;
}

/** Each bin has a size of 1, or of 0. */
function whitened(transform: Fourier, channel: Channel): Spectrum {
  const known = spectra.get(channel);
  if (known) return known;
  const spectrum = transform.forward(thinned(channel.samples)).fill(0, 0, 2 * MIN_BIN);
  for (let bin = MIN_BIN; bin < transform.bins; bin++) {
    const size = Math.sqrt(powerAt(spectrum, bin)) || 1;
    spectrum[2 * bin] = (spectrum[2 * bin] ?? 0) / size;
    spectrum[2 * bin + 1] = (spectrum[2 * bin + 1] ?? 0) / size;
  }
  spectra.set(channel, spectrum);
  return spectrum;
}

function areAlike(a: Float32Array, b: Float32Array): boolean {
  let both = 0;
  let energyOfA = 0;
  let energyOfB = 0;
  // Differences, so that a hum or an offset in both does not count. Some of the samples tell as much as all.
  for (let i = 1; i < a.length; i += 7) {
    const x = (a[i] ?? 0) - (a[i - 1] ?? 0);
    const y = (b[i] ?? 0) - (b[i - 1] ?? 0);
    both += x * y;
    energyOfA += x * x;
    energyOfB += y * y;
  }
  return Math.abs(both) > ALIKE * Math.sqrt(energyOfA * energyOfB);
}

/** `byLag` has a lag of 0 in its middle. */
function peakBetween(byLag: Float32Array, from: number, to: number): { seconds: number; height: number } | undefined {
  let [place, height] = [0, 0];
  for (let i = SIZE / 2 + from; i <= SIZE / 2 + to; i++) {
    if (Math.abs(byLag[i] ?? 0) > height) [place, height] = [i, Math.abs(byLag[i] ?? 0)];
  }
  const deviation = Math.sqrt(energyOf(byLag.subarray(place - NEIGHBOURS, place + NEIGHBOURS)) / (2 * NEIGHBOURS));
  return height > CLEAR_PEAK * deviation ? { seconds: (place - SIZE / 2) / RATE, height } : undefined;
}

/** The seconds by which `b` follows `a`, or precedes it if negative. At most one each way, the clearer first. */
export function findLags(a: Channel, b: Channel): number[] {
  if (areAlike(a.samples, b.samples)) return [0];
  fourier ??= new Fourier(SIZE);
  const cross = addProduct(new Float32Array(2 * fourier.bins), whitened(fourier, b), whitened(fourier, a), -1);
  const wrapped = fourier.inverse(cross);
  const byLag = new Float32Array(SIZE);
  byLag.set(wrapped.subarray(SIZE / 2));
  byLag.set(wrapped.subarray(0, SIZE / 2), SIZE / 2);
  const peaks = [peakBetween(byLag, 0, MAX_LAG_SAMPLES), peakBetween(byLag, -MAX_LAG_SAMPLES, -1)]
    .filter((peak) => peak !== undefined)
    .sort((one, other) => other.height - one.height);
  return peaks
    .filter(({ height }) => height >= MIN_SECOND_PEAK_SHARE * (peaks[0]?.height ?? 0))
    .map(({ seconds }) => seconds);
}
