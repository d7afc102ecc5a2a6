// A partitioned frequency-domain Kalman filter (Enzner and Vary; Kuech, Mabande and Enzner). It learns slowly where
// much is unexplained, so the user's voice does not throw it off.
import { FRAME_SAMPLES } from '../signal/frames.ts';
import { addProduct, Fourier, powerAt, type Spectrum } from '../signal/spectrum.ts';
import { type EchoPath, HISTORY, LONGEST_DELAY, TAPS, type Tap } from './types.ts';

/** The filter begins this many samples before the strongest arrival, which need not be the first. */
export const HEADROOM = 160;
/** How much of each weight's power may change in a frame. */
const CHANGE = 0.002;
/** How much weaker each tap is expected to be than the one before. */
const DECAY = 0.4;
/** The share of a misfit in loudness or timing that is corrected in a frame. */
const FOLLOWING = 0.3;
const DRIFT_LEARNING = 0.03;
/** Samples a frame: 500 parts per million. */
const MOST_DRIFT = 0.25;
const RADIANS_A_BIN = Math.PI / FRAME_SAMPLES;
/** About the power of 16-bit rounding in a bin. */
const LEAST_POWER = 1e-8;

const fourier = new Fourier(2 * FRAME_SAMPLES);
const { bins } = fourier;

/** `gain` is a guess at the echo's power over the system track's. */
export function unknownPath(delay: number, drift: number, gain: number): EchoPath {
  const taps = Array.from({ length: TAPS }, (_, index) => ({
    weights: new Float32Array(2 * bins),
    doubts: new Float32Array(bins).fill(gain * DECAY ** index),
  }));
  return { delay, drift, taps };
}

/** Updates `unexplained`, the recent power of the error, and gives the power that the error was expected to have. */
function expectedPower(taps: Tap[], inputs: Spectrum[], error: Spectrum, unexplained: Float32Array): Float32Array {
  const expected = new Float32Array(bins);
  for (let bin = 0; bin < bins; bin++) {
    const power = powerAt(error, bin);
    unexplained[bin] = ((unexplained[bin] || power) + power) / 2;
    expected[bin] = 2 * (unexplained[bin] ?? 0) + LEAST_POWER;
  }
  for (const [index, { doubts }] of taps.entries()) {
    const input = inputs[index] ?? error;
    for (let bin = 0; bin < bins; bin++)
      expected[bin] = (expected[bin] ?? 0) + (doubts[bin] ?? 0) * powerAt(input, bin);
  }
  return expected;
}

function learn({ weights, doubts }: Tap, input: Spectrum, error: Spectrum, expected: Float32Array): void {
  for (let bin = 0; bin < bins; bin++) {
    const doubt = doubts[bin] ?? 0;
    const step = doubt / (expected[bin] ?? 1);
    const a = step * (input[2 * bin] ?? 0);
    const b = step * (input[2 * bin + 1] ?? 0);
    const c = error[2 * bin] ?? 0;
    const d = error[2 * bin + 1] ?? 0;
    weights[2 * bin] = (weights[2 * bin] ?? 0) + a * c + b * d;
    weights[2 * bin + 1] = (weights[2 * bin + 1] ?? 0) + a * d - b * c;
    doubts[bin] = (1 - CHANGE) * (1 - (step * powerAt(input, bin)) / 2) * doubt + CHANGE * powerAt(weights, bin);
  }
}

/** A turn of the volume knob, or two clocks drifting apart, changes the whole echo, and so can be followed quickly. */
function follow(path: EchoPath, echo: Spectrum, error: Spectrum, expected: Float32Array): void {
  const misfit = addProduct(new Float32Array(2 * bins), error, echo, -1);
  // The first terms hold both still when there is hardly any echo to go by.
  let [louder, loudnessWeight, later, timingWeight] = [0, bins, 0, bins / 4];
  for (let bin = 0; bin < bins; bin++) {
    const radians = bin * RADIANS_A_BIN;
    const trust = 1 / (expected[bin] ?? 1);
    louder += trust * (misfit[2 * bin] ?? 0);
    loudnessWeight += trust * powerAt(echo, bin);
    later -= trust * radians * (misfit[2 * bin + 1] ?? 0);
    timingWeight += trust * radians * radians * powerAt(echo, bin);
  }
  const gain = 1 + (FOLLOWING * louder) / loudnessWeight;
  for (const { weights } of path.taps) {
    for (let i = 0; i < weights.length; i++) weights[i] = (weights[i] ?? 0) * gain;
  }
  const shift = (FOLLOWING * later) / timingWeight;
  path.drift = Math.max(-MOST_DRIFT, Math.min(MOST_DRIFT, path.drift + DRIFT_LEARNING * shift));
  path.delay += shift + path.drift;
}

/** The two frames of `system` up to sample `end`, which may lie between samples. */
function spectrumUpTo(system: Float32Array, end: number): Spectrum {
  const whole = Math.round(end);
  const spectrum = fourier.forward(system.subarray(whole - 2 * FRAME_SAMPLES, whole));
  // Each bin is turned by one step more than the last, which needs no sine of its own.
  const stepCos = Math.cos((end - whole) * RADIANS_A_BIN);
  const stepSin = Math.sin((end - whole) * RADIANS_A_BIN);
  for (let i = 0, cos = 1, sin = 0; i < spectrum.length; i += 2) {
    const real = spectrum[i] ?? 0;
    const imaginary = spectrum[i + 1] ?? 0;
    spectrum[i] = real * cos - imaginary * sin;
    spectrum[i + 1] = real * sin + imaginary * cos;
    const nextCos = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = nextCos;
  }
  return spectrum;
}

/** Cuts a tap back to one frame of delays. More would wrap around. */
function trim({ weights }: Tap): void {
  weights.set(fourier.forward(fourier.inverse(weights).subarray(0, FRAME_SAMPLES)));
}

/** Gives the echo in `mic`, and improves `path` on the way. `system` begins `HISTORY` samples sooner. */
export function estimateEcho(path: EchoPath, mic: Float32Array, system: Float32Array): Float32Array {
  const { taps } = path;
  const inputAt = (frame: number): Spectrum => {
    const lag = Math.max(0, Math.min(LONGEST_DELAY, path.delay - HEADROOM));
    return spectrumUpTo(system, HISTORY - lag + (frame + 1) * FRAME_SAMPLES);
  };
  const inputs = Array.from({ length: TAPS - 1 }, (_, index) => inputAt(-1 - index));
  const unexplained = new Float32Array(bins);
  const result = new Float32Array(mic.length);
  const sum = new Float32Array(2 * bins);
  for (let frame = 0; frame * FRAME_SAMPLES < mic.length; frame++) {
    inputs.unshift(inputAt(frame));
    sum.fill(0);
    for (const [index, { weights }] of taps.entries()) addProduct(sum, weights, inputs[index] ?? sum);
    const echo = fourier.inverse(sum).subarray(FRAME_SAMPLES);
    const start = frame * FRAME_SAMPLES;
    result.set(echo, start);
    const error = fourier.forward(difference(mic.subarray(start, start + FRAME_SAMPLES), echo), FRAME_SAMPLES);
    const expected = expectedPower(taps, inputs, error, unexplained);
    follow(path, fourier.forward(echo, FRAME_SAMPLES), error, expected);
    for (const [index, tap] of taps.entries()) {
      learn(tap, inputs[index] ?? sum, error, expected);
      if (index === 0 || index === frame % TAPS) trim(tap);
    }
  }
  return result;
}

export function difference(whole: Float32Array, part: Float32Array): Float32Array {
  const rest = new Float32Array(whole.length);
  for (let i = 0; i < rest.length; i++) rest[i] = (whole[i] ?? 0) - (part[i] ?? 0);
  return rest;
}
