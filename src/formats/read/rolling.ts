// Captions that scroll show each word several times. A file is judged as a whole, since people repeat themselves too.
import { withoutMarkup } from './markup.ts';
import { TIME, toSeconds } from './times.ts';
import type { Cue, Span, Token, Turn } from './types.ts';

const STAMP = new RegExp(`<(${TIME})>`);
/** YouTube shows the finished line by itself for 10 ms. */
const FLASH_SECONDS = 0.06;
const TOUCHING_SECONDS = 0.25;
const MAX_KEPT_LINES = 3;
const MAX_KEPT_WORDS = 40;
const MIN_SLIDES = 3;

function isFlash({ start, end }: Span): boolean {
  return end - start <= FLASH_SECONDS;
}

function touches(before: Span, after: Span): boolean {
  return after.start >= before.start && after.start - before.end <= TOUCHING_SECONDS;
}

function hasStamps({ lines }: Cue): boolean {
  return lines.some((line) => STAMP.test(line));
}

/** How many items, up to `most`, both end `before` and begin `after`. */
function overlapOf(before: string[], after: string[], most: number): number {
  for (let count = Math.min(most, before.length, after.length); count > 0; count--) {
    const from = before.length - count;
    if (before[from] === after[0] && after.slice(0, count).every((item, at) => item === before[from + at]))
      return count;
  }
  return 0;
}

/** How many of a cue's lines were on the screen already. One with times in it is being said now. */
function countKept(before: Cue | undefined, cue: Cue): number {
  if (!before) return 0;
  const shown = before.lines.slice(-MAX_KEPT_LINES).map(withoutMarkup);
  const lines = cue.lines.slice(0, MAX_KEPT_LINES).map((line) => (STAMP.test(line) ? '\n' : withoutMarkup(line)));
  if (isFlash(cue)) return overlapOf(shown, lines, lines.length);
  const isHeld = touches(before, cue) && !isFlash(before);
  return overlapOf(shown, lines, cue.lines.length - 1) || (isHeld ? overlapOf(shown, lines, lines.length) : 0);
}

/** The last words of a line may be missing from its own cue, and come only in the flash after it. */
function restOfLine(before: Cue | undefined, cue: Cue): string | undefined {
  if (!before || !isFlash(cue) || cue.lines.length !== 1 || !hasStamps(before)) return undefined;
  const [shown, line] = [withoutMarkup(before.lines.at(-1) ?? ''), withoutMarkup(cue.lines[0] ?? '')];
  return shown !== '' && line.startsWith(shown) ? line.slice(shown.length) : undefined;
}

/** Leaves each line only in the cue that brings it, if the file's lines scroll. */
export function withoutScrolledLines(cues: Cue[]): Cue[] {
  const kept = cues.map((cue, index) => countKept(cues[index - 1], cue));
  const repeating = cues.filter((_, index) => kept[index]);
  const scrolls = cues.filter((cue, index) => {
    const [count = 0, before] = [kept[index], cues[index - 1]];
    return before && touches(before, cue) && count > 0 && count < cue.lines.length;
  }).length;
  const isYouTube = cues.some(hasStamps) ? repeating.length > 0 : scrolls > 0 && repeating.some(isFlash);
  const isMostly = scrolls >= 2 && scrolls >= cues.filter(({ lines }) => lines.length > 1).length / 2;
  if (!isYouTube && !isMostly) return cues;
  const fresh: Cue[] = [];
  for (const [index, cue] of cues.entries()) {
    const [rest, last] = [restOfLine(cues[index - 1], cue), fresh.at(-1)];
    if (last && rest !== undefined) last.lines.push(`${last.lines.pop() ?? ''}${rest}`);
    else fresh.push({ ...cue, lines: cue.lines.slice(kept[index]) });
  }
  return fresh;
}

/** Reads the times that stand between words, as in `one<00:00:01.500> two`. */
export function withStampedTokens(cues: Cue[]): Cue[] {
  if (!cues.some(hasStamps)) return cues;
  return cues.map((cue) => {
    const parts = ['', ...cue.lines.join(' ').split(STAMP)];
    const tokens: Token[] = [];
    for (let index = 0; index < parts.length; index += 2) {
      const start = index === 0 ? cue.start : toSeconds(parts[index] ?? '');
      tokens.push({ start, text: withoutMarkup(parts[index + 1] ?? '') });
    }
    return { ...cue, tokens };
  });
}

/** Leaves each word only in the turn that brings it, if most turns go on from the last words of the one before. */
export function withoutSlidWords(turns: Turn[]): Turn[] {
  const kept = turns.map((turn, index) => {
    const before = turns[index - 1];
    if (!before || before.name !== turn.name || turn.words || !touches(before, turn)) return 0;
    const [shown, words] = [before.text.split(' '), turn.text.split(' ')];
    const count = overlapOf(shown, words, Math.min(MAX_KEPT_WORDS, words.length - 1));
    return count >= Math.min(2, shown.length) ? count : 0;
  });
  const slides = kept.filter(Boolean).length;
  if (slides < MIN_SLIDES || slides <= turns.length / 2) return turns;
  return turns.map((turn, index) => ({ ...turn, text: turn.text.split(' ').slice(kept[index]).join(' ') }));
}
