import type { Random } from './random.ts';

const ORDER = 16;
const HOP = 320;
const WINDOW = Float32Array.from({ length: 2 * HOP }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / (2 * HOP)) ** 2);

/** Plays the sound faster, which raises pitch and formants together, as in a smaller person. Cubic interpolation. */
export function changeSpeed(samples: Float32Array, speed: number): Float32Array {
  const result = new Float32Array(Math.floor(samples.length / speed));
  for (let i = 0; i < result.length; i++) {
    const index = Math.floor(i * speed);
    const t = i * speed - index;
    const a = samples[index - 1] ?? 0;
    const b = samples[index] ?? 0;
    const c = samples[index + 1] ?? 0;
    const d = samples[index + 2] ?? 0;
    result[i] = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  }
  return result;
}

/** The vocal tract around one hop, as a linear predictor found by Levinson's recursion. */
function predictor(samples: Float32Array, hop: number): Float64Array {
  const frame = new Float32Array(WINDOW.length);
  for (let i = 0; i < frame.length; i++) frame[i] = (WINDOW[i] ?? 0) * (samples[(hop - 0.5) * HOP + i] ?? 0);
  const correlation = new Float64Array(ORDER + 1);
  for (let lag = 0; lag <= ORDER; lag++) {
    let sum = 0;
    for (let i = lag; i < frame.length; i++) sum += (frame[i] ?? 0) * (frame[i - lag] ?? 0);
    correlation[lag] = sum;
  }
  const weights = new Float64Array(ORDER);
  let error = 1.0001 * (correlation[0] ?? 0) + 1e-9;
  for (let order = 0; order < ORDER; order++) {
    let rest = correlation[order + 1] ?? 0;
    for (let i = 0; i < order; i++) rest -= (weights[i] ?? 0) * (correlation[order - i] ?? 0);
    const reflection = rest / error;
    const before = weights.slice();
    for (let i = 0; i < order; i++) weights[i] = (before[i] ?? 0) - reflection * (before[order - 1 - i] ?? 0);
    weights[order] = reflection;
    error *= 1 - reflection ** 2;
  }
  return weights;
}

function predict(samples: Float32Array, at: number, weights: Float64Array | undefined): number {
  let sum = 0;
  for (let i = 0; weights && i < Math.min(ORDER, at); i++) sum += (weights[i] ?? 0) * (samples[at - 1 - i] ?? 0);
  return sum;
}

/** Raises the pitch and keeps the formants: the same person, speaking higher and a little faster. */
function changePitch(samples: Float32Array, ratio: number): Float32Array {
  const tracts = Array.from({ length: Math.ceil(samples.length / HOP) }, (_, hop) => predictor(samples, hop));
  const source = new Float32Array(samples.length);
  for (let i = 0; i < source.length; i++)
    source[i] = (samples[i] ?? 0) - predict(samples, i, tracts[Math.floor(i / HOP)]);
  const result = changeSpeed(source, ratio);
  for (let i = 0; i < result.length; i++) {
    result[i] = (result[i] ?? 0) + predict(result, i, tracts[Math.floor((i * ratio) / HOP)]);
  }
  return result;
}

/** One clip holds one mood. People also speak higher or lower, and turn towards or away from the microphone. */
export function varyDelivery(samples: Float32Array, random: Random): Float32Array {
  const varied = changePitch(changeSpeed(samples, random(0.98, 1.02)), Math.exp(random(-0.1, 0.1) + random(-0.1, 0.1)));
  const tilt = random(-0.4, 0.4);
  for (let i = varied.length - 1; i > 0; i--) varied[i] = (varied[i] ?? 0) + tilt * (varied[i - 1] ?? 0);
  return varied;
}
