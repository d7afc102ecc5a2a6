// How a transcript reads with "um" and "uh" hidden. What is stored, edited and exported keeps them.
import { looksEnglish, withoutFillers } from '../../../protocol/fillers.ts';
import type { Segment, Word } from '../../../protocol/transcripts.ts';
import { locateWords } from '../../../protocol/words.ts';

const RUN = /\S+/g;
const MIN_ENGLISH_SHARE = 0.7;

function lettersOf(run: string): string {
  return run.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();
}

interface Run {
  from: number;
  stored: string;
  /** Undefined for a filler. The others may have gained a capital, or lost a comma. */
  shown: string | undefined;
}

/** Pairs what stands between the spaces of a text with what is left of it. */
function align(stored: string, shown: string): Run[] {
  const left = shown.match(RUN) ?? [];
  let next = 0;
  return [...stored.matchAll(RUN)].map(({ 0: run, index }) => {
    const isKept = next < left.length && lettersOf(left[next] ?? '') === lettersOf(run);
    return { from: index, stored: run, shown: isKept ? left[next++] : undefined };
  });
}

function wordsLeft({ text, words = [] }: Segment, runs: Run[]): Word[] {
  const runsByStart = new Map(runs.map((run) => [run.from, run]));
  const places = locateWords(text, words);
  return words.flatMap((word, index) => {
    const run = runsByStart.get(places[index]?.from ?? -1);
    if (run?.stored !== word.text) return word;
    return run.shown === undefined ? [] : { ...word, text: run.shown };
  });
}

export interface Reading {
  /** The segments that have fillers, each with what is left of it. */
  tidied: Map<Segment, Segment>;
  /** The sounds that were found, in lower case. */
  fillers: Set<string>;
}

/** "Um" is a word in German and Portuguese, and a short remark does not show its language. */
function isMostlyEnglish(segments: Segment[]): boolean {
  const lengthOf = (some: Segment[]): number => some.reduce((sum, { text }) => sum + text.length, 0);
  return lengthOf(segments.filter(({ text }) => looksEnglish(text))) > MIN_ENGLISH_SHARE * lengthOf(segments);
}

export function readWithoutFillers(segments: Segment[], statedLanguage: string | null): Reading {
  const language = statedLanguage ?? (isMostlyEnglish(segments) ? 'en' : null);
  const reading: Reading = { tidied: new Map(), fillers: new Set() };
  for (const segment of segments) {
    const text = withoutFillers(segment.text, language);
    if (text === segment.text) continue;
    const runs = align(segment.text, text);
    reading.tidied.set(segment, { ...segment, text, words: segment.words && wordsLeft(segment, runs) });
    for (const { stored, shown } of runs) if (shown === undefined) reading.fillers.add(lettersOf(stored));
  }
  return reading;
}

/** Lets a phrase be found as it reads, with any of these fillers between its words. */
export function acrossFillers(pattern: RegExp, fillers: Set<string>): RegExp {
  if (fillers.size === 0) return pattern;
  const gap = `(?:,? (?:${[...fillers].join('|')})[,.…]*)* `;
  return new RegExp(pattern.source.replace(/(?<! ) (?! )/g, gap), pattern.flags);
}
