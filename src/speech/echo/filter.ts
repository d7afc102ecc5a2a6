// A partitioned frequency-domain Kalman filter (Enzner and Vary; Kuech, Mabande and Enzner). It learns slowly where
// much is unexplained, so the user's voice does not throw it off.
import { FRAME_SAMPLES } from '../signal/frames.ts';
import { addProduct, Fourier, powerAt, type Spectrum } from '../signal/spectrum.ts';
import { type EchoPath, HISTORY, MAX_DELAY_SAMPLES, TAPS, type Tap } from './types.ts';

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
const MAX_DRIFT_SAMPLES = 0.25;
const RADIANS_A_BIN = Math.PI / FRAME_SAMPLES;
/** About the power of 16-bit rounding in a bin. */
const MIN_POWER = 1e-8;

const fourier = new Fourier(2 * FRAME_SAMPLES);
const { bins } = fourier;

/** Two frames of the system track. */
interface Input {
  spectrum: Spectrum;
  powers: Float32Array;
}

const newSpectrum = (): Spectrum => new Float32Array(2 * bins);
const newInput = (): Input => ({ spectrum: newSpectrum(), powers: new Float32Array(bins) });

/** Made once: new arrays for each frame would cost more than the transforms that fill them. */
const scratch = {
  inputs: Array.from({ length: TAPS }, newInput),
  sum: newSpectrum(),
  echo: newSpectrum(),
  error: newSpectrum(),
  misfit: newSpectrum(),
  trusts: new Float32Array(bins),
  samples: new Float32Array(2 * FRAME_SAMPLES),
  frame: new Float32Array(FRAME_SAMPLES),
};

/** `gain` is a guess at the echo's power over the system track's. */
export function unknownPath(delay: number, drift: number, gain: number): EchoPath {
  const taps = Array.from({ length: TAPS }, (_, index) => ({
    weights: new Float32Array(2 * bins),
    doubts: new Float32Array(bins).fill(gain * DECAY ** index),
  }));
  return { delay, drift, taps };
}

/** Updates `unexplained`, the recent power of the error. A bin's trust is 1 over the power that its error was expected to have. */
function findTrusts(taps: Tap[], inputs: Input[], error: Spectrum, unexplained: Float32Array): Float32Array {
  const { trusts } = scratch;
  trusts.fill(MIN_POWER);
  for (const [index, { doubts }] of taps.entries()) {
    const powers = inputs[index]?.powers ?? doubts;
    for (let bin = 0; bin < bins; bin++) trusts[bin] = (trusts[bin] ?? 0) + (doubts[bin] ?? 0) * (powers[bin] ?? 0);
  }
  for (let bin = 0; bin < bins; bin++) {
    const power = powerAt(error, bin);
    const recent = ((unexplained[bin] || power) + power) / 2;
    unexplained[bin] = recent;
    trusts[bin] = 1 / ((trusts[bin] ?? 0) + 2 * recent);
  }
  return trusts;
}

function learn(tap: Tap, { spectrum, powers }: Input, error: Spectrum, trusts: Float32Array, gain: number): void {
  const { weights, doubts } = tap;
  for (let bin = 0; bin < doubts.length; bin++) {
    const doubt = doubts[bin] ?? 0;
    const step = doubt * (trusts[bin] ?? 0);
    const a = step * (spectrum[2 * bin] ?? 0);
    const b = step * (spectrum[2 * bin + 1] ?? 0);
    const c = error[2 * bin] ?? 0;
    const d = error[2 * bin + 1] ?? 0;
    const real = gain * (weights[2 * bin] ?? 0) + a * c + b * d;
    const imaginary = gain * (weights[2 * bin + 1] ?? 0) + a * d - b * c;
    weights[2 * bin] = real;
    weights[2 * bin + 1] = imaginary;
    const left = (1 - (step * (powers[bin] ?? 0)) / 2) * doubt;
    doubts[bin] = (1 - CHANGE) * left + CHANGE * (real * real + imaginary * imaginary);
  }
}

/**
 * A turn of the volume knob, or two clocks drifting apart, changes the whole echo, and so can be followed quickly.
 * This moves the path's delay, and gives the gain for its weights.
 */
function follow(path: EchoPath, echo: Spectrum, error: Spectrum, trusts: Float32Array): number {
  const misfit = addProduct(scratch.misfit.fill(0), error, echo, -1);
  // The first weights hold both still when there is hardly any echo to go by.
  let loudnessWeight = bins;
  let timingWeight = bins / 4;
  let louder = 0;
  let later = 0;
  for (let bin = 0; bin < bins; bin++) {
    const radians = bin * RADIANS_A_BIN;
    const trust = trusts[bin] ?? 0;
    louder += trust * (misfit[2 * bin] ?? 0);
    loudnessWeight += trust * powerAt(echo, bin);
    later -= trust * radians * (misfit[2 * bin + 1] ?? 0);
    timingWeight += trust * radians * radians * powerAt(echo, bin);
  }
  const shift = (FOLLOWING * later) / timingWeight;
  path.drift = Math.max(-MAX_DRIFT_SAMPLES, Math.min(MAX_DRIFT_SAMPLES, path.drift + DRIFT_LEARNING * shift));
  path.delay += shift + path.drift;
  return 1 + (FOLLOWING * louder) / loudnessWeight;
}

/** Fills an input with the two frames of `system` up to sample `end`, which may lie between samples. */
function readUpTo(system: Float32Array, end: number, { spectrum, powers }: Input): void {
  const whole = Math.round(end);
  fourier.forward(system.subarray(whole - 2 * FRAME_SAMPLES, whole), 0, spectrum);
  // Each bin is turned by one step more than the last, which needs no sine of its own.
  const stepCos = Math.cos((end - whole) * RADIANS_A_BIN);
  const stepSin = Math.sin((end - whole) * RADIANS_A_BIN);
  for (let i = 0, cos = 1, sin = 0; i < spectrum.length; i += 2) {
    const real = spectrum[i] ?? 0;
    const imaginary = spectrum[i + 1] ?? 0;
    spectrum[i] = real * cos - imaginary * sin;
    spectrum[i + 1] = real * sin + imaginary * cos;
    powers[i / 2] = real * real + imaginary * imaginary;
    const nextCos = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = nextCos;
  }
}

/** Cuts a tap back to one frame of delays. More would wrap around. */
function trim({ weights }: Tap): void {
  fourier.forward(fourier.inverse(weights, scratch.frame), 0, weights);
}

/** Gives the echo in `mic`, and improves `path` on the way. `system` begins `HISTORY` samples sooner. */
export function estimateEcho(path: EchoPath, mic: Float32Array, system: Float32Array): Float32Array {
  const { taps } = path;
  /** The newest first. */
  const { inputs } = scratch;
  function advanceTo(frame: number): void {
    const lag = Math.max(0, Math.min(MAX_DELAY_SAMPLES, path.delay - HEADROOM));
    const input = inputs.pop() ?? newInput();
    readUpTo(system, HISTORY - lag + (frame + 1) * FRAME_SAMPLES, input);
    inputs.unshift(input);
  }
  for (let frame = 1 - TAPS; frame < 0; frame++) advanceTo(frame);
  const unexplained = new Float32Array(bins);
  const result = new Float32Array(mic.length);
  for (let frame = 0; frame * FRAME_SAMPLES < mic.length; frame++) {
    advanceTo(frame);
    const sum = scratch.sum.fill(0);
    for (const [index, { weights }] of taps.entries()) addProduct(sum, weights, inputs[index]?.spectrum ?? sum);
    const echo = fourier.inverse(sum, scratch.samples).subarray(FRAME_SAMPLES);
    const start = frame * FRAME_SAMPLES;
    result.set(echo, start);
    const rest = difference(mic.subarray(start, start + FRAME_SAMPLES), echo, scratch.frame);
    const error = fourier.forward(rest, FRAME_SAMPLES, scratch.error);
    const trusts = findTrusts(taps, inputs, error, unexplained);
    const gain = follow(path, fourier.forward(echo, FRAME_SAMPLES, scratch.echo), error, trusts);
    for (const [index, tap] of taps.entries()) {
      learn(tap, inputs[index] ?? newInput(), error, trusts, gain);
      if (index === 0 || index === frame % TAPS) trim(tap);
    }
  }
  return result;
}

export function difference(
  whole: Float32Array,
  part: Float32Array,
  rest = new Float32Array(whole.length),
): Float32Array {
  for (let i = 0; i < rest.length; i++) rest[i] = (whole[i] ?? 0) - (part[i] ?? 0);
  return rest;
}
