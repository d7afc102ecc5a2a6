// Cuts a segment into cues of about two subtitle lines.
import { spanOf } from '../protocol/corrected-words.ts';
import { retime } from '../protocol/retime.ts';
import { toOneLine } from '../protocol/text.ts';
import type { Segment, Word } from '../protocol/transcripts.ts';
import { locateWords, type TextRange, UNSPACED_LETTER } from '../protocol/words.ts';

const MAX_CHARACTERS = 84;
/** A letter of an unspaced script counts as this many, since it is wider or slower to read. */
const UNSPACED_WIDTH = 2.5;
const MAX_SECONDS = 7;
/** A shorter cue stays up for this long, if nothing follows it sooner. */
const READABLE_SECONDS = 0.7;
const UNSEEN_SECONDS = 0.1;
/** A pause this long always ends a cue. */
const LONG_PAUSE = 1;

const SENTENCE_END = /(?<!\b(?:Mrs?|Ms|Dr|Prof|St|vs))[\p{Sentence_Terminal}…]['"”’»)」』]*$/u;
const CLAUSE_END = /\p{Terminal_Punctuation}['"”’»)」』]*$/u;

export interface Cue {
  start: number;
  end: number;
  text: string;
}

type Placed = Word & TextRange;

function widthOf(text: string): number {
  if (!UNSPACED_LETTER.test(text)) return text.length;
  const letters = text.match(/\P{M}/gu) ?? [];
  return letters.reduce((sum, letter) => sum + (UNSPACED_LETTER.test(letter) ? UNSPACED_WIDTH : 1), 0);
}

function textOf(run: Placed[], text: string): string {
  return text.slice(run[0]?.from, run.at(-1)?.to);
}

function betweenLongPauses(words: Placed[]): Placed[][] {
  const runs: Placed[][] = [];
  for (const [index, word] of words.entries()) {
    if (word.start - (words[index - 1]?.end ?? -Infinity) >= LONG_PAUSE) runs.push([]);
    runs.at(-1)?.push(word);
  }
  return runs;
}

/** How good a break between two words is. `share` is the part of the text that comes before it. */
function rateBreak(before: Placed, after: Placed, share: number): number {
  const punctuation = (CLAUSE_END.test(before.text) ? 0.7 : 0) + (SENTENCE_END.test(before.text) ? 0.9 : 0);
  // Thai has a space where other scripts have punctuation. Where every word has one, it changes nothing.
  const space = after.from > before.to ? 0.7 : 0;
  return punctuation + space + 2 * Math.max(0, after.start - before.end) - 4 * Math.abs(share - 0.5);
}

/** Cuts a run at its best break, again and again, until each part is short enough. */
function shorten(run: Placed[], text: string): Placed[][] {
  const [whole, { start, end }] = [textOf(run, text), spanOf(run)];
  if (run.length === 1 || (widthOf(whole) <= MAX_CHARACTERS && end - start <= MAX_SECONDS)) return [run];
  const first = run[0]?.from ?? 0;
  const ratings = run.map((word, index) => {
    const before = run[index - 1];
    return before ? rateBreak(before, word, (word.from - first) / whole.length) : -Infinity;
  });
  const at = ratings.indexOf(Math.max(...ratings));
  return [...shorten(run.slice(0, at), text), ...shorten(run.slice(at), text)];
}

function byWords({ text, end: segmentEnd }: Segment, words: Word[]): Cue[] {
  const ranges = locateWords(text, words);
  const placed = words.map((word, index): Placed => ({ from: 0, to: 0, ...word, ...ranges[index] }));
  const runs = betweenLongPauses(placed).flatMap((run) => shorten(run, text));
  const cues = runs.map((run) => ({ ...spanOf(run), text: textOf(run, text) }));
  return cues.map((cue, index) => {
    const limit = cues[index + 1]?.start ?? Math.max(cue.end, segmentEnd);
    return { ...cue, end: Math.min(limit, Math.max(cue.end, cue.start + READABLE_SECONDS)) };
  });
}

/** Shares the time out by the length of the text. */
function byLength(segment: Segment): Cue[] {
  const text = toOneLine(segment.text);
  const isMostlyUnspaced = widthOf(text) > 1.25 * text.length;
  if (isMostlyUnspaced) return byWords({ ...segment, text }, retime([], text, segment));
  const evenLength = text.length / Math.ceil(text.length / MAX_CHARACTERS);
  const timeAt = (index: number): number => segment.start + ((segment.end - segment.start) * index) / text.length;
  const cues: Cue[] = [];
  for (let from = 0; from < text.length; ) {
    const space = text.indexOf(' ', from + evenLength);
    const to = space === -1 ? text.length : space + 1;
    cues.push({ start: timeAt(from), end: timeAt(to), text: text.slice(from, to).trim() });
    from = to;
  }
  return cues;
}

export function toCues(segment: Segment): Cue[] {
  const cues = segment.words?.length ? byWords(segment, segment.words) : [];
  // Words that were typed in where nobody paused have no time of their own, and a cue of them would not be seen.
  const areAllSeen = cues.length > 0 && cues.every(({ start, end }) => end - start >= UNSEEN_SECONDS);
  return areAllSeen ? cues : byLength(segment);
}
