import { diffArrays } from 'diff/lib/diff/array.js';
import type { Word } from './transcripts.ts';
import { splitWords } from './words.ts';

/** Texts that differ by more words than this are taken to have none in common, which bounds the time. */
const MAX_CHANGES = 200;

interface Times {
  start: number;
  end: number;
}

function fold(text: string): string {
  return (
    text
      .normalize()
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}]/gu, '') || text
  );
}

/** Shares a stretch of time out among words, by their lengths. */
export function spreadWords(texts: string[], { start, end }: Times): Word[] {
  const total = texts.reduce((sum, text) => sum + text.length, 0);
  const timeAt = (characters: number): number =>
    Math.round(1000 * (start + ((end - start) * characters) / total)) / 1000;
  let passed = 0;
  return texts.map((text) => {
    passed += text.length;
    return { start: timeAt(passed - text.length), end: timeAt(passed), text };
  });
}

/** For each of `texts`, the index of the earlier word that it still is, but for case and punctuation. */
function findUntouched(earlier: Word[], texts: string[]): Map<number, number> {
  // What is exactly the same at either end is paired first, so that "No, no" less its first word keeps the second.
  const shorter = Math.min(earlier.length, texts.length);
  let [head, tail] = [0, 0];
  while (head < shorter && earlier[head]?.text === texts[head]) head++;
  while (head + tail < shorter && earlier.at(-1 - tail)?.text === texts.at(-1 - tail)) tail++;
  const before = earlier.slice(head, earlier.length - tail).map(({ text }) => fold(text));
  const after = texts.slice(head, texts.length - tail).map(fold);

  const untouched = new Map<number, number>();
  function pair(now: number, old: number, count: number): void {
    for (let i = 0; i < count; i++) untouched.set(now + i, old + i);
  }
  pair(0, 0, head);
  let [old, now] = [head, head];
  for (const { added, removed, count } of diffArrays(before, after, { maxEditLength: MAX_CHANGES }) ?? []) {
    if (!added && !removed) pair(now, old, count);
    if (!added) old += count;
    if (!removed) now += count;
  }
  pair(texts.length - tail, earlier.length - tail, tail);
  return untouched;
}

/**
 * The words of a changed text, all within `span`. An untouched word keeps its times. The others share the time of the
 * words that they replace, or else the gap in which they were put.
 */
export function retime(earlier: Word[], text: string, span: Times): Word[] {
  const texts = splitWords(text).map(({ from, to }) => text.slice(from, to));
  const words: Word[] = [];
  let nextOld = 0;
  function fillUpTo(now: number, old: number): void {
    const replaced = earlier.slice(nextOld, old);
    const changed = texts.slice(words.length, now);
    if (changed.length === replaced.length) {
      words.push(...replaced.map(({ start, end }, i) => ({ start, end, text: changed[i] ?? '' })));
      return;
    }
    const start = replaced[0]?.start ?? words.at(-1)?.end ?? span.start;
    const end = replaced.at(-1)?.end ?? earlier[old]?.start ?? span.end;
    words.push(...spreadWords(changed, { start, end: Math.max(start, end) }));
  }
  for (const [now, old] of findUntouched(earlier, texts)) {
    fillUpTo(now, old);
    words.push({ start: span.start, end: span.end, ...earlier[old], text: texts[now] ?? '' });
    nextOld = old + 1;
  }
  fillUpTo(texts.length, earlier.length);
  const within = (seconds: number): number => Math.min(span.end, Math.max(span.start, seconds));
  return words.map((word) => ({ ...word, start: within(word.start), end: within(word.end) }));
}
