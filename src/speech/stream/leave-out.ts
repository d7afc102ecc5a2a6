import { countSpeech, FRAME_SAMPLES, type Span, toFrames } from '../signal/frames.ts';
import type { Utterance } from '../tasks.ts';

/** Less, beside a stretch that is left out, is the edge of that stretch's first or last word. */
const LEAST_SPEECH = toFrames(0.25);

/** The parts of an utterance that lie outside some stretches, which are in seconds and in order. */
export function partsOutside(utterance: Utterance, stretches: Span[]): Utterance[] {
  const length = utterance.speech.length;
  const holes = stretches
    .map(({ start, end }) => ({ start: toFrames(start) - utterance.start, end: toFrames(end) - utterance.start }))
    .filter(({ start, end }) => start < length && end > 0);
  if (holes.length === 0) return [utterance];

  const parts: Span[] = [];
  let from = 0;
  for (const hole of [...holes, { start: length, end: length }]) {
    if (hole.start > from) parts.push({ start: from, end: hole.start });
    from = Math.max(from, hole.end);
  }
  return parts
    .filter((part) => countSpeech(utterance.speech, part) >= LEAST_SPEECH)
    .map(({ start, end }) => ({
      start: utterance.start + start,
      speech: utterance.speech.slice(start, end),
      levels: utterance.levels.slice(start, end),
      samples: utterance.samples.slice(start * FRAME_SAMPLES, end * FRAME_SAMPLES),
    }));
}
