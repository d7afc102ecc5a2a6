// A single remark says too little to be found by its meaning, so talk is embedded in stretches.
import { withoutFillers } from '../../protocol/fillers.ts';
import { isUnspaced, wordsOf } from '../search-index/words.ts';

export interface Stretch {
  start: number;
  end: number;
  text: string;
}

/** A segment, or some of a long one, without its fillers. */
export interface Part extends Stretch {
  words: number;
}

const USUAL_WORDS = 60;
const MAX_WORDS = 120;
/** Fewer than this stay with their neighbours, even if that makes a stretch too long. */
const MIN_WORDS = 20;
/** Where words are not spaced, each character is counted as one, and is worth about this much. */
const UNSPACED_WORTH = 0.6;

export function countWords(text: string): number {
  return wordsOf(text).reduce((sum, { folded }) => sum + (isUnspaced(folded) ? UNSPACED_WORTH : 1), 0);
}

/** A segment that is too long for one stretch is divided evenly, and its time with it. */
export function partsOf({ start, end, text: said }: Stretch, language: string | null): Part[] {
  const text = withoutFillers(said, language);
  const words = countWords(text);
  if (words <= MAX_WORDS) return words > 0 ? [{ start, end, text, words }] : [];
  const count = Math.ceil(words / MAX_WORDS);
  const all = wordsOf(text);
  const cutAt = (index: number): number => all[Math.round((index * all.length) / count)]?.start ?? text.length;
  const timeAt = (index: number): number => start + ((end - start) * index) / count;
  return Array.from({ length: count }, (_, index) => ({
    start: timeAt(index),
    end: timeAt(index + 1),
    text: text.slice(cutAt(index), cutAt(index + 1)).trim(),
    words: words / count,
  }));
}

function join(first: Part, second: Part): Part {
  const end = Math.max(first.end, second.end);
  return { start: first.start, end, text: `${first.text} ${second.text}`, words: first.words + second.words };
}

/**
 * Takes parts in order of time. `earlierStarts` are those of the stretches before an edit. Cutting there again keeps
 * the edit from shifting all the stretches that follow it.
 */
export function cutStretches(parts: Part[], earlierStarts: number[] = []): Stretch[] {
  const earlier = new Set(earlierStarts);
  const stretches: Part[] = [];
  for (const part of parts) {
    const open = stretches.at(-1);
    const words = open?.words ?? 0;
    const isDue = words >= USUAL_WORDS || words + part.words > MAX_WORDS || earlier.has(part.start);
    if (open && (words < MIN_WORDS || !isDue)) stretches[stretches.length - 1] = join(open, part);
    else stretches.push(part);
  }
  const [beforeLast, last] = stretches.slice(-2);
  if (beforeLast && last && last.words < MIN_WORDS) stretches.splice(-2, 2, join(beforeLast, last));
  return stretches.map(({ start, end, text }) => ({ start, end, text }));
}
