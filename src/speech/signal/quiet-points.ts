import type { VoiceActivity } from './activity.ts';
import { type Span, toFrames } from './frames.ts';

// Nearer frames count for more. A pause outlasts the closure of a "p" or "t", so a wide look prefers the pause.
const NEIGHBOUR_WEIGHTS = [1, 2, 3, 4, 4, 3, 2, 1];
// The detector passes over short pauses. They show as 0.2 s that stay 26 dB below the speech around them,
// which is quieter than the "st" within a word.
const PAUSE_REACH = toFrames(0.1);
const PAUSE_LEVEL = 0.05;

/** The frame boundary inside `span` where a cut is least likely to fall within a word. */
export function quietestPoint(levels: Float32Array, { start, end }: Span): number {
  let best = { point: start, level: Number.POSITIVE_INFINITY };
  for (let point = start; point <= end; point++) {
    const first = point - NEIGHBOUR_WEIGHTS.length / 2;
    const level = NEIGHBOUR_WEIGHTS.reduce((sum, weight, i) => sum + weight * (levels[first + i] ?? 0), 0);
    if (level < best.level) best = { point, level };
  }
  return best.point;
}

/** Cuts `span` in two at its quietest point, leaving at least `shortest` frames on each side. */
export function splitInTwo(levels: Float32Array, { start, end }: Span, shortest: number): Span[] {
  const point = quietestPoint(levels, { start: start + shortest, end: end - shortest });
  return [
    { start, end: point },
    { start: point, end },
  ];
}

/** Whether `point` lies in a silence too long to be part of a word. */
export function isPause({ speech, levels }: VoiceActivity, point: number): boolean {
  const around = (values: Uint8Array | Float32Array, reach: number): number[] => [
    ...values.subarray(Math.max(0, point - reach), point + reach),
  ];
  if (around(speech, PAUSE_REACH).includes(0)) return true;
  return Math.max(...around(levels, PAUSE_REACH)) < PAUSE_LEVEL * Math.max(...around(levels, toFrames(1)));
}
