import { countSpeech, type Span, toFrames, toSeconds } from '../signal/frames.ts';
import { splitInTwo } from '../signal/quiet-points.ts';
import { inPlaceOfWords } from '../stream/inaudible.ts';
import { findWords } from '../stream/words.ts';
import type { Activity } from '../tasks.ts';
import { withoutLoops } from './loops.ts';

const FEWEST_WORDS_A_SECOND = 1;
const MOST_WORDS_A_SECOND = 8;
const SHORTEST_HALF = toFrames(0.8);
const MOST_SPLITS = 2;

type Read = (span: Span) => string;

interface Part {
  text: string;
  secondsOfSpeech: number;
}

function readParts(read: Read, activity: Activity, span: Span, splits: number): Part[] {
  const raw = read(span).replace(/\s+/g, ' ').trim();
  const cleaned = withoutLoops(raw);
  const frames = span.end - span.start;
  const found = findWords(cleaned).length;
  const words = found > MOST_WORDS_A_SECOND * Math.max(1, toSeconds(frames)) ? 0 : found;
  const whole = { text: words > 0 ? cleaned : '', secondsOfSpeech: toSeconds(countSpeech(activity.speech, span)) };
  const isIntact = whole.text === raw;
  const isSparse = words < FEWEST_WORDS_A_SECOND * whole.secondsOfSpeech;
  if ((isIntact && !isSparse) || splits === MOST_SPLITS || frames < 2 * SHORTEST_HALF) return [whole];

  const halves = splitInTwo(activity.levels, span, Math.max(SHORTEST_HALF, Math.floor(frames / 4)))
    .filter((half) => countSpeech(activity.speech, half) > 0)
    .flatMap((half) => readParts(read, activity, half, splits + 1));
  const wordsInHalves = halves.reduce((sum, { text }) => sum + findWords(text).length, 0);
  return wordsInHalves > (isIntact ? words : 0) ? halves : [whole];
}

/**
 * A small decoder sometimes loops, stops early or says nothing. It rarely does so again on other edges, so a
 * doubtful reading is made again in two halves. Speech that still yields no words is marked.
 */
export function readChecked(read: Read, activity: Activity, span: Span): string {
  const texts: string[] = [];
  let secondsLost = 0;
  for (const { text, secondsOfSpeech } of readParts(read, activity, span, 0)) {
    if (text) texts.push(inPlaceOfWords(secondsLost), text);
    secondsLost = text ? 0 : secondsLost + secondsOfSpeech;
  }
  return [...texts, inPlaceOfWords(secondsLost)].filter(Boolean).join(' ');
}
