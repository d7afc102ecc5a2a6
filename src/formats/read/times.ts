import { MAX_CUE_LENGTH } from '../../protocol/limits.ts';
import { toNearestMillisecond, UNSPACED_LETTER } from '../../protocol/words.ts';
import type { Span, Turn } from './types.ts';

/** Writers that round carelessly give a 60th second. */
const SIXTY = String.raw`(?:[0-5]?\d|60)`;
export const TIME = String.raw`(?:\d{1,4}:${SIXTY}|\d{1,3}):${SIXTY}(?:[.,]\d{1,9})?`;
/** As a document shows a time to people. */
export const CLOCK = String.raw`(?:\d{1,2}:[0-5]\d|\d{1,3}):[0-5]\d(?:[.,]\d{1,3})?`;

const HOUR = 3600;
/** Times that begin later than this are times of day, in a layout that may have either. */
const LATEST_OPENING = 600;
const CHARACTERS_A_SECOND = 14;
const UNSPACED_LETTERS_A_SECOND = 5;
const PART_LENGTH = 500;

export function toSeconds(time: string): number {
  const [, clock = '', fraction = '', half] = /^([\d:]+)(?:[.,](\d+))?\s?([ap])?/i.exec(time) ?? [];
  const whole = clock.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);
  const ofDay = half ? (whole % (12 * HOUR)) + (/p/i.test(half) ? 12 * HOUR : 0) : whole;
  return toNearestMillisecond(ofDay + Number(`0.${fraction}`));
}

/** A clock goes back at midnight, at one o'clock if it counts to twelve, and when summer time ends. */
function makeUpFor(setback: number): number {
  if (setback > 12 * HOUR) return 24 * HOUR;
  if (setback > 6 * HOUR) return 12 * HOUR;
  return setback > HOUR / 2 ? HOUR : 0;
}

/** Turns times of day into seconds since the first. */
export function toOffsets<T extends Span>(spans: T[]): T[] {
  const first = spans[0]?.start ?? 0;
  if (first <= LATEST_OPENING) return spans;
  let [shift, last] = [-first, first];
  return spans.map((span) => {
    shift += makeUpFor(last - span.start);
    last = span.start;
    const [start, end] = [span.start + shift, span.end + shift + makeUpFor(span.start - span.end)];
    return { ...span, start: toNearestMillisecond(Math.max(0, start)), end: toNearestMillisecond(Math.max(0, end)) };
  });
}

export function secondsToSay(text: string): number {
  const pace = UNSPACED_LETTER.test(text.slice(0, 40)) ? UNSPACED_LETTERS_A_SECOND : CHARACTERS_A_SECOND;
  return Math.max(1, text.length / pace);
}

/** Shares a stretch of time out among turns, by their lengths. */
export function spreadTurns(turns: Turn[], { start, end }: Span): Turn[] {
  const total = turns.reduce((sum, { text }) => sum + text.length, 0);
  const timeAt = (characters: number): number => toNearestMillisecond(start + ((end - start) * characters) / total);
  let passed = 0;
  return turns.map((turn) => {
    passed += turn.text.length;
    return { ...turn, start: timeAt(passed - turn.text.length), end: timeAt(passed) };
  });
}

/** A document may hold a whole lecture under one time. It is cut after sentences, or else where it can be. */
export function inParts(turn: Turn): Turn[] {
  if (turn.text.length <= MAX_CUE_LENGTH) return [turn];
  const part = new RegExp(`.{1,${PART_LENGTH}}(?:[.!?] |[。！？]|$)|.{1,${PART_LENGTH}} |.{1,${PART_LENGTH}}`, 'gu');
  const texts = (turn.text.match(part) ?? []).map((text) => text.trim()).filter(Boolean);
  return spreadTurns(
    texts.map((text) => ({ ...turn, text })),
    turn,
  );
}

/** For turns that have only starts. Each lasts until the next, unless its words could not nearly fill that time. */
export function withEnds(turns: Turn[], lastEnd = Infinity): Turn[] {
  const ended: Turn[] = [];
  let next = lastEnd;
  for (const turn of turns.toSorted((a, b) => a.start - b.start).reverse()) {
    const following = ended.at(-1)?.start ?? -1;
    if (following > turn.start) next = following;
    const [needed, room] = [secondsToSay(turn.text), next - turn.start];
    const end = room > 0 && room <= 2 * needed + 2 ? next : toNearestMillisecond(turn.start + needed);
    ended.push({ ...turn, end });
  }
  return ended.reverse().flatMap(inParts);
}
