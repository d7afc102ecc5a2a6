import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import type { Random } from '../random.ts';

export type Condition = (samples: Float32Array, random: Random) => Float32Array;

function rootMeanSquare(samples: Float32Array): number {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
}

export function mix(samples: Float32Array, other: Float32Array, decibelsBelow: number): Float32Array {
  const gain = (rootMeanSquare(samples) / rootMeanSquare(other)) * 10 ** (-decibelsBelow / 20);
  return samples.map((sample, i) => sample + gain * (other[i] ?? 0));
}

function addNoise(samples: Float32Array, random: Random, decibelsBelow: number): Float32Array {
  const darkness = random(0.5, 0.98);
  let last = 0;
  const noise = samples.map(() => {
    last = darkness * last + random(-1, 1);
    return last;
  });
  return mix(samples, noise, decibelsBelow);
}

/** Parallel comb filters, as in Schroeder's reverberator. */
function addReverb(samples: Float32Array, random: Random): Float32Array {
  const decaySeconds = random(0.25, 0.7);
  const echoes = new Float32Array(samples.length);
  for (let comb = 0; comb < 8; comb++) {
    const delay = Math.round(random(0.007, 0.05) * SAMPLE_RATE);
    const feedback = 0.001 ** (delay / SAMPLE_RATE / decaySeconds);
    const line = new Float32Array(samples.length);
    for (let i = delay; i < samples.length; i++) {
      line[i] = feedback * ((samples[i - delay] ?? 0) + (line[i - delay] ?? 0));
      echoes[i] = (echoes[i] ?? 0) + (line[i] ?? 0);
    }
  }
  return mix(samples, echoes, random(0, 8));
}

/** A second-order Butterworth filter. */
function filter(samples: Float32Array, pass: 'low' | 'high', hertz: number): Float32Array {
  const angle = (2 * Math.PI * hertz) / SAMPLE_RATE;
  const [cosine, alpha] = [Math.cos(angle), Math.sin(angle) / Math.SQRT2];
  const sign = pass === 'low' ? 1 : -1;
  const gain = (1 - sign * cosine) / 2;
  let [x1, x2, y1, y2] = [0, 0, 0, 0];
  return samples.map((x) => {
    const y = (gain * (x + 2 * sign * x1 + x2) + 2 * cosine * y1 - (1 - alpha) * y2) / (1 + alpha);
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = y;
    return y;
  });
}

function telephone(samples: Float32Array, random: Random): Float32Array {
  const narrow = [3400, 3400, 3400].reduce((audio, hertz) => filter(audio, 'low', hertz), samples);
  return addNoise(filter(narrow, 'high', 300), random, 40);
}

/** What meetings do to a voice. */
export const CONDITIONS = {
  clean: (samples) => samples,
  noise: (samples, random) => addNoise(samples, random, random(8, 20)),
  room: (samples, random) => addNoise(addReverb(samples, random), random, random(20, 35)),
  telephone,
} satisfies Record<string, Condition>;
