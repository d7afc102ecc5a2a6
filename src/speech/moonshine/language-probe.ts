// Tells other languages from English by what the built-in encoder makes of them. tools/language-probe trains it.
import type { Tensor } from '../onnx/runtime.ts';

export interface Probe {
  weights: number[];
  bias: number;
}

/** The mean of each of the encoder's values over time, and then the mean of its size. */
export function describeAudio(encoded: Tensor): Float32Array {
  const [values, width = 1] = [encoded.floats(), encoded.shape.at(-1)];
  const features = new Float32Array(2 * width);
  for (let start = 0; start < values.length; start += width) {
    for (let i = 0; i < width; i++) {
      const value = values[start + i] ?? 0;
      features[i] = (features[i] ?? 0) + value;
      features[width + i] = (features[width + i] ?? 0) + Math.abs(value);
    }
  }
  return features.map((sum) => (sum * width) / values.length);
}

/** The logarithm of the odds that it is not English. */
export function applyProbe({ weights, bias }: Probe, features: Float32Array): number {
  return weights.reduce((sum, weight, i) => sum + weight * (features[i] ?? 0), bias);
}
