// Hypotheses whose words have times.
import type { Word } from '../../protocol/transcripts.ts';
import { joinTexts, locateWords, toNearestMillisecond } from '../../protocol/words.ts';
import { type Span, toFrames, toSeconds } from '../signal/frames.ts';

export interface TimedText {
  text: string;
  words: Word[];
}

export const NO_TEXT: TimedText = { text: '', words: [] };

/** Speakers mostly change where a sentence ends, so such a place counts as this many seconds nearer. */
const SENTENCE_PULL = 0.8;
const CLAUSE_PULL = 0.3;

export function joinTimed(parts: TimedText[]): TimedText {
  return { text: joinTexts(parts.map(({ text }) => text)), words: parts.flatMap(({ words }) => words) };
}

/** Cuts before each of the words that `indices` name, which are in order. */
export function cutTimed({ text, words }: TimedText, indices: number[]): TimedText[] {
  const places = locateWords(text, words);
  return [0, ...indices].map((from, part) => {
    const to = indices[part] ?? words.length;
    if (to <= from) return NO_TEXT;
    return { text: text.slice(places[from]?.from, places[to - 1]?.to), words: words.slice(from, to) };
  });
}

/** Cuts at moments, which are in order. A word goes to the side on which its middle lies. */
export function cutAtTimes(timed: TimedText, moments: number[]): TimedText[] {
  const countBefore = (moment: number): number =>
    timed.words.filter(({ start, end }) => start + end < 2 * moment).length;
  return cutTimed(timed, moments.map(countBefore));
}

function pullAfter({ text }: Word): number {
  if (/\p{Sentence_Terminal}\p{P}*$/u.test(text)) return SENTENCE_PULL;
  return /\p{P}$/u.test(text) ? CLAUSE_PULL : 0;
}

/**
 * Divides the words of `whole` among speakers who follow each other. Voices show a change only roughly, so each of
 * `changes` moves to the nearest gap between words, or to the end of a sentence if one is near.
 */
export function divideAtChanges(whole: TimedText & Span, changes: number[]): (TimedText & Span)[] {
  const { words } = whole;
  const gaps = Array.from({ length: words.length + 1 }, (_, index) => {
    const [before, after] = [words[index - 1], words[index]];
    const pull = before && after ? pullAfter(before) : 0;
    return { index, start: before?.end ?? whole.start, end: after?.start ?? whole.end, pull };
  });
  let first = 0;
  const cuts = changes.map((moment) => {
    const distance = (gap: (typeof gaps)[number]): number =>
      Math.max(0, gap.start - moment, moment - gap.end) - gap.pull;
    const nearest = gaps.slice(first).reduce((a, b) => (distance(b) < distance(a) ? b : a));
    first = nearest.index;
    return { index: nearest.index, moment: Math.min(nearest.end, Math.max(nearest.start, moment)) };
  });
  const parts = cutTimed(
    whole,
    cuts.map(({ index }) => index),
  );
  return parts.map((part, i) => ({
    ...part,
    start: cuts[i - 1]?.moment ?? whole.start,
    end: cuts[i]?.moment ?? whole.end,
  }));
}

export function moveWords(words: Word[], move: (seconds: number, word: Word) => number): Word[] {
  return words.map((word) => ({
    ...word,
    start: toNearestMillisecond(move(word.start, word)),
    end: toNearestMillisecond(move(word.end, word)),
  }));
}

/** Alignment gives every moment to some word. This takes the pauses at a word's ends away again. */
export function withoutPauses(word: Word, speech: Uint8Array): Word {
  const first = toFrames(word.start);
  const own = speech.subarray(first, toFrames(word.end));
  let [longest, from] = [{ start: 0, end: 0 }, own.indexOf(1)];
  while (from !== -1) {
    const pause = own.indexOf(0, from);
    const end = pause === -1 ? own.length : pause;
    if (end - from > longest.end - longest.start) longest = { start: from, end };
    from = own.indexOf(1, end);
  }
  if (longest.end === 0) return word;
  const start = longest.start > 0 ? toSeconds(first + longest.start) : word.start;
  return { ...word, start, end: longest.end < own.length ? toSeconds(first + longest.end) : word.end };
}

const SEGMENTER = new Intl.Segmenter('en', { granularity: 'word' });

/** Works for every script, whether it has spaces or not. Each digit takes about as long to say as a word. */
export function countWords(text: string): number {
  return [...SEGMENTER.segment(text.replace(/\d/g, '$& '))].filter(({ isWordLike }) => isWordLike).length;
}
