// Words with times. A segment's text is the truth, and its words are that text's parts, in order.
import type { Word } from './transcripts.ts';

/** Of a script that puts no space between words. */
export const UNSPACED_LETTER =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

// Thai and its neighbours do put a space between sentences. Chinese and Japanese do not.
const NEEDS_NO_SPACE = String.raw`[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\uff01-\uff65]`;
const ENDS_WITHOUT_SPACE = new RegExp(`${NEEDS_NO_SPACE}[,.?!]?$`, 'u');
const STARTS_WITHOUT_SPACE = new RegExp(`^${NEEDS_NO_SPACE}`, 'u');

const SEGMENTER = new Intl.Segmenter('en', { granularity: 'word' });

/** Characters of a text from `from` up to, but without, `to`. */
export interface TextRange {
  from: number;
  to: number;
}

export function toNearestMillisecond(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}

/** What goes between two texts that follow each other. */
export function separatorBetween(before: string, after: string): string {
  if (before === '' || after === '') return '';
  return ENDS_WITHOUT_SPACE.test(before.slice(-3)) && STARTS_WITHOUT_SPACE.test(after) ? '' : ' ';
}

export function joinTexts(texts: string[]): string {
  return texts.reduce((joined, text) => joined + separatorBetween(joined, text) + text, '');
}

/** The segmenter's time grows with the square of a text's length, so it is given a few hundred characters at a time. */
function wordStarts(run: string): number[] {
  return [...run.matchAll(/.{1,400}\p{M}*/gu)].flatMap(({ 0: part, index }) =>
    [...SEGMENTER.segment(part)].filter(({ isWordLike }) => isWordLike).map((word) => index + word.index),
  );
}

/** Divides at spaces, and between the words of scripts that have none. Punctuation stays with its word. */
export function splitWords(text: string): TextRange[] {
  return [...text.matchAll(/\S+/g)].flatMap(({ 0: run, index }) => {
    const starts = UNSPACED_LETTER.test(run) ? wordStarts(run) : [];
    const edges = [0, ...starts.slice(1), run.length];
    return edges.slice(1).map((to, i) => ({ from: index + (edges[i] ?? 0), to: index + to }));
  });
}

/** Where each word stands in the text that it is a part of. */
export function locateWords(text: string, words: Pick<Word, 'text'>[]): TextRange[] {
  let to = 0;
  return words.map((word) => {
    const from = Math.max(to, text.indexOf(word.text, to));
    to = Math.min(text.length, from + word.text.length);
    return { from, to };
  });
}
