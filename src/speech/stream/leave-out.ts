import type { SpeechRegion } from '../signal/activity.ts';
import { countSpeech, FRAME_SAMPLES, type Span, toFrames } from '../signal/frames.ts';

/** Less, beside a stretch that is left out, is the edge of that stretch's first or last word. */
const MIN_SPEECH_FRAMES = toFrames(0.25);

/** The parts of a region that lie outside some stretches, which are in seconds and in order. */
export function partsOutside(region: SpeechRegion, stretches: Span[]): SpeechRegion[] {
  const length = region.speech.length;
  const holes = stretches
    .map(({ start, end }) => ({ start: toFrames(start) - region.start, end: toFrames(end) - region.start }))
    .filter(({ start, end }) => start < length && end > 0);
  if (holes.length === 0) return [region];

  const parts: Span[] = [];
  let from = 0;
  for (const hole of [...holes, { start: length, end: length }]) {
    if (hole.start > from) parts.push({ start: from, end: hole.start });
    from = Math.max(from, hole.end);
  }
  return parts
    .filter((part) => countSpeech(region.speech, part) >= MIN_SPEECH_FRAMES)
    .map(({ start, end }) => ({
      start: region.start + start,
      speech: region.speech.slice(start, end),
      levels: region.levels.slice(start, end),
      samples: region.samples.slice(start * FRAME_SAMPLES, end * FRAME_SAMPLES),
    }));
}
