// Kaldi's log mel filterbanks, as sherpa-onnx gives them to a voice model. It takes longer over them than the built-in
// model does over the voice.
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { Fourier, powerAt } from './spectrum.ts';

export const BANDS = 80;
const [WINDOW_SAMPLES, STEP_SAMPLES] = [400, 160];
const [LOWEST_HERTZ, HIGHEST_HERTZ] = [20, 7600];
const PRE_EMPHASIS = 0.97;
const MIN_POWER = 2 ** -23;

const fourier = new Fourier(512);

const POVEY_WINDOW = Float32Array.from(
  { length: WINDOW_SAMPLES },
  (_, i) => (0.5 - 0.5 * Math.cos((2 * Math.PI * i) / (WINDOW_SAMPLES - 1))) ** 0.85,
);

const toMel = (hertz: number): number => Math.log1p(hertz / 700);
const BAND_WIDTH = (toMel(HIGHEST_HERTZ) - toMel(LOWEST_HERTZ)) / (BANDS + 1);

/** Each band is a triangle over the bins from `first` on. */
const TRIANGLES = Array.from({ length: BANDS }, (_, band) => {
  const centre = toMel(LOWEST_HERTZ) + (band + 1) * BAND_WIDTH;
  const weights = Float32Array.from({ length: fourier.bins }, (_, bin) => {
    const hertz = (bin * SAMPLE_RATE) / 2 / (fourier.bins - 1);
    return 1 - Math.abs(toMel(hertz) - centre) / BAND_WIDTH;
  });
  return { first: weights.findIndex((weight) => weight > 0), weights: weights.filter((weight) => weight > 0) };
});

/** The samples with a mirror image on each side, so that the first and last windows are full. */
function mirrored(samples: Float32Array): Float32Array {
  const lead = (WINDOW_SAMPLES - STEP_SAMPLES) / 2;
  const result = new Float32Array(lead + samples.length + WINDOW_SAMPLES);
  result.set(samples.slice(0, lead).reverse());
  result.set(samples, lead);
  result.set(samples.slice(-WINDOW_SAMPLES).reverse(), lead + samples.length);
  return result;
}

function fillWindow(window: Float32Array, samples: Float32Array, start: number): void {
  let sum = 0;
  for (let i = 0; i < WINDOW_SAMPLES; i++) sum += samples[start + i] ?? 0;
  const mean = sum / WINDOW_SAMPLES;
  let before = (samples[start] ?? 0) - mean;
  for (let i = 0; i < WINDOW_SAMPLES; i++) {
    const sample = (samples[start + i] ?? 0) - mean;
    window[i] = (sample - PRE_EMPHASIS * before) * (POVEY_WINDOW[i] ?? 0);
    before = sample;
  }
}

/** A row of `BANDS` for each 10 ms. */
export function filterbanks(samples: Float32Array): Float32Array {
  const steps = Math.round(samples.length / STEP_SAMPLES);
  const [padded, window] = [mirrored(samples), new Float32Array(WINDOW_SAMPLES)];
  const [spectrum, rows] = [new Float32Array(2 * fourier.bins), new Float32Array(steps * BANDS)];
  for (let step = 0; step < steps; step++) {
    fillWindow(window, padded, step * STEP_SAMPLES);
    fourier.forward(window, 0, spectrum);
    let place = step * BANDS;
    for (const { first, weights } of TRIANGLES) {
      let power = 0;
      for (let i = 0; i < weights.length; i++) power += (weights[i] ?? 0) * powerAt(spectrum, first + i);
      rows[place++] = Math.log(Math.max(power, MIN_POWER));
    }
  }
  return rows;
}
