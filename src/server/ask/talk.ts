// Meetings as one row of passages, along which a word's weight spreads to the talk around it.
import type { Segment } from '../../protocol/transcripts.ts';
import { passagesOf, type Spoken } from '../picking/sentences.ts';
import { vocabularyOf } from '../picking/vocabulary.ts';
import { foldedWordsOf, isUnspaced } from '../search-index/words.ts';

export interface Passage extends Spoken {
  /** Its meeting's place among those given. */
  meeting: number;
  wordCount: number;
  /** In words, from the start of its meeting to its own middle. */
  position: number;
  /** Stems, and pairs of neighbouring stems. */
  terms: Set<string>;
}

export interface Talk {
  passages: Passage[];
  stemsOf(words: string[]): string[];
}

/** Cutting long words serves every language that inflects at the end: "evaluate" meets "evaluation". */
const MAX_STEM_LENGTH = 6;
const SPELLED_OUT = /(?<=^| )[b-hj-z](?: [a-z](?= |$)){1,5}/g;
const SHORT_AND_EMPTY = /^(?:[a-z]|uh|um|mm|er|ah|oh|ok|no|so|im|id|go)$/;

/** "Planning" and "plans" give "plan", and "colour" gives "color". */
function withoutEnding(word: string): string {
  const stem = word.replace(/(?<=...)(?:ing|ies|ied|ed|es|e|y|(?<!s)s)$/, '');
  return stem.replace(/(?<=..)(\p{L})\1$/u, '$1').replace(/(?<=...)our$/, 'or');
}

export function pairsOf(stems: string[]): string[] {
  return stems.slice(1).map((stem, index) => `${stems[index]} ${stem}`);
}

export async function talkOf(meetings: Segment[][]): Promise<Talk> {
  const spoken = meetings.map(passagesOf);
  const { termsOf, language } = await vocabularyOf(spoken.flat().map(({ text }) => text));
  const { eng } = await import('stopword');
  const known = new Map<string, string>();

  function stemOf(word: string): string {
    // Two letters are mostly grammar, but in English talk they may be "TV" or "UI".
    const isAbbreviation = language === 'en' && word.length === 2 && !eng.includes(word) && !SHORT_AND_EMPTY.test(word);
    if (!isAbbreviation && termsOf(word).size === 0) return '';
    return isUnspaced(word) ? word : withoutEnding(word).slice(0, MAX_STEM_LENGTH);
  }

  function stemsOf(words: string[]): string[] {
    const joined = words.join(' ').replace(SPELLED_OUT, (letters) => letters.replaceAll(' ', ''));
    return joined.split(' ').flatMap((word) => {
      if (!known.has(word)) known.set(word, stemOf(word));
      return known.get(word) || [];
    });
  }

  const passages = spoken.flatMap((own, meeting) => {
    let reached = 0;
    return own.map((passage) => {
      const words = foldedWordsOf(passage.text);
      const stems = stemsOf(words);
      reached += words.length;
      const position = reached - words.length / 2;
      return { ...passage, meeting, wordCount: words.length, position, terms: new Set([...stems, ...pairsOf(stems)]) };
    });
  });
  return { passages, stemsOf };
}

/** How much is left of something in one passage at another. It falls to about a third over `reach` words. */
export function closeness(one: Passage | undefined, other: Passage | undefined, reach: number): number {
  if (!one || one.meeting !== other?.meeting) return 0;
  return Math.exp(-Math.abs(one.position - other.position) / reach);
}

/**
 * Gives a function that adds to each passage's value those of all others, by their closeness. With a `lean`, a value
 * reaches that many times further into what follows, and as many times less far back.
 */
export function spreader(passages: Passage[], reach: number, lean = 1): (values: number[]) => number[] {
  const stepsOf = (words: number): number[] =>
    passages.map((passage, index) => closeness(passage, passages[index - 1], words));
  const [onward, backward] = [stepsOf(reach * lean), stepsOf(reach / lean)];
  return (values) => {
    let carried = 0;
    const sums = values.map((value, index) => {
      carried = carried * (onward[index] ?? 0) + value;
      return carried;
    });
    carried = 0;
    for (let index = values.length - 1; index >= 0; index--) {
      sums[index] = (sums[index] ?? 0) + carried;
      carried = (carried + (values[index] ?? 0)) * (backward[index] ?? 0);
    }
    return sums;
  };
}
