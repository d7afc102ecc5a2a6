// Finds where one word is said again and again, by its sound.
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { Span } from './frames.ts';
import { Fourier, powerAt, tapered } from './spectrum.ts';

const STEPS_A_SECOND = 100;
const WINDOW_SAMPLES = 400;
const BANDS = 20;
/** How long a word and the pause after it may take, in steps. */
const PERIODS = { shortest: 16, longest: 100 };
/** A period is looked for in this many steps, from each of several places. */
const TRIED_STEPS = 140;
const TRIES = 4;
const MAX_SECONDS = 9;
/** People say long numbers in groups, with up to this many steps between them. */
const MAX_PAUSE_STEPS = 70;
/** 30 dB, as a natural logarithm of power. */
const SILENT_BELOW = 7;
/** The first of a run is often drawn out, and the last ones hurried. */
const TEMPOS = [0.75, 0.87, 1, 1.15, 1.33];
/** A place that correlates this much with the word is surely that word again. */
const IS_SAME = 0.8;

const fourier = new Fourier(512);

/** For each step, the logarithm of the power in bands that widen with their pitch. */
function spectrogram(samples: Float32Array): Float32Array[] {
  const edge = (band: number): number => Math.round(22 * (12.5 ** (band / BANDS) - 1)) + 2;
  return Array.from({ length: Math.floor((samples.length * STEPS_A_SECOND) / SAMPLE_RATE) }, (_, step) => {
    const window = new Float32Array(WINDOW_SAMPLES);
    window.set(samples.subarray((step * SAMPLE_RATE) / STEPS_A_SECOND).subarray(0, WINDOW_SAMPLES));
    const spectrum = fourier.forward(tapered(window, WINDOW_SAMPLES / 2));
    return Float32Array.from({ length: BANDS }, (_, band) => {
      let power = 1e-4;
      for (let bin = edge(band); bin < edge(band + 1); bin++) power += powerAt(spectrum, bin);
      return Math.log(power);
    });
  });
}

/** How `length` steps from `a` correlate with those from `b` at some tempo, with each band's mean left out. */
function likeness(steps: Float32Array[], a: number, b: number, length: number, tempo = 1): number {
  const [sumsA, sumsB] = [new Float64Array(BANDS), new Float64Array(BANDS)];
  let [both, squaresA, squaresB] = [0, 0, 0];
  for (let i = 0; i < length; i++) {
    const x = steps[a + i];
    const y = steps[b + Math.round(i * tempo)];
    if (!x || !y) return 0;
    for (let band = 0; band < BANDS; band++) {
      const u = x[band] ?? 0;
      const v = y[band] ?? 0;
      sumsA[band] = (sumsA[band] ?? 0) + u;
      sumsB[band] = (sumsB[band] ?? 0) + v;
      both += u * v;
      squaresA += u * u;
      squaresB += v * v;
    }
  }
  for (let band = 0; band < BANDS; band++) {
    both -= ((sumsA[band] ?? 0) * (sumsB[band] ?? 0)) / length;
    squaresA -= (sumsA[band] ?? 0) ** 2 / length;
    squaresB -= (sumsB[band] ?? 0) ** 2 / length;
  }
  return both / Math.sqrt(squaresA * squaresB) || 0;
}

/** The shortest shift at which the sound is nearly as like itself as at any. */
function findPeriod(steps: Float32Array[]): number {
  const longest = Math.min(PERIODS.longest, Math.floor(steps.length / 2));
  const scores = Array.from({ length: longest + 1 }, (_, shift) =>
    shift < PERIODS.shortest ? -1 : likeness(steps, 0, shift, steps.length - shift),
  );
  const good = 0.7 * Math.max(...scores);
  return scores.findIndex((score, shift) => score > 0 && score >= good && score >= (scores[shift + 1] ?? -1));
}

/** Whether about `length` of the steps are silent. Otherwise a long gap holds another word. */
function holdsPause(steps: Float32Array[], length: number): boolean {
  const levels = steps.map((bands) => Math.max(...bands));
  const loudest = Math.max(...levels);
  return levels.filter((level) => level < loudest - SILENT_BELOW).length >= length / 2;
}

/** The steps at which the word at step `word` fits, in order. */
function matches(steps: Float32Array[], word: number, length: number): number[] {
  const places = Array.from({ length: steps.length - length + 1 }, (_, start) => ({
    start,
    score: Math.max(...TEMPOS.map((tempo) => likeness(steps, word, start, length, tempo))),
  }));
  const best: number[] = [];
  for (const { start, score } of places.sort((a, b) => b.score - a.score)) {
    if (score >= IS_SAME && best.every((other) => Math.abs(other - start) >= 0.7 * length)) best.push(start);
  }
  return best.sort((a, b) => a - b);
}

/** The places of the word that is at step `place`, as far as they follow each other. */
function rowThrough(steps: Float32Array[], place: number): number[] {
  const period = findPeriod(steps.slice(place, place + TRIED_STEPS));
  if (period === -1) return [];
  const follows = (before: number, step: number): boolean => {
    const pause = step - before - period;
    return pause < period / 2 || (pause < MAX_PAUSE_STEPS && holdsPause(steps.slice(before, step), pause));
  };
  const rows: number[][] = [];
  for (const step of matches(steps, place, period)) {
    const row = rows.at(-1);
    if (row && follows(row.at(-1) ?? 0, step)) row.push(step);
    else rows.push([step]);
  }
  return rows.find((row) => row.includes(place)) ?? [];
}

/**
 * The same moment of each of some repetitions in a row, in seconds. `near` is roughly where they are. The first and the
 * last may be missed, so this does not count them, but exactly one lies between each two of the moments.
 */
export function findRepetitions(samples: Float32Array, near: Span): number[] {
  const first = Math.max(0, Math.round(near.start * STEPS_A_SECOND) - TRIED_STEPS);
  const steps = spectrogram(
    samples.subarray((first * SAMPLE_RATE) / STEPS_A_SECOND).subarray(0, MAX_SECONDS * SAMPLE_RATE),
  );
  const start = Math.round(near.start * STEPS_A_SECOND) - first;
  const length = Math.min(2 * TRIED_STEPS, Math.max(TRIED_STEPS, (near.end - near.start) * STEPS_A_SECOND));
  const rows = Array.from({ length: TRIES }, (_, i) => rowThrough(steps, start + Math.round((i * length) / TRIES)));
  return rows.reduce((a, b) => (b.length > a.length ? b : a)).map((step) => (first + step) / STEPS_A_SECOND);
}
