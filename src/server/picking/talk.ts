// A transcript, read once into what summaries, chapters and commitments all work from.
import type { Segment } from '../../protocol/transcripts.ts';
import { foldedWordsOf } from '../search-index/words.ts';
import { NUMBER_WORD, VAGUE } from './english.ts';
import { FINISHED, type Spoken, sentencesOf } from './sentences.ts';
import { tidySentence } from './tidy.ts';
import { vocabularyOf } from './vocabulary.ts';

export interface Sentence extends Spoken {
  /** As it was said, whereas `text` is tidied. */
  said: string;
  wordCount: number;
  terms: Set<string>;
}

export interface Talk {
  language: string | null;
  isPunctuated: boolean;
  sentences: Sentence[];
  /** In seconds. */
  duration: number;
  /** The words of a text that tell what it is about. */
  termsOf(text: string): Set<string>;
}

/** With the apostrophe that the cues use. */
export function straight(text = ''): string {
  return text.replaceAll('’', "'");
}

export async function readTalk(segments: Segment[]): Promise<Talk> {
  const spoken = sentencesOf(segments).map((sentence) => ({
    ...sentence,
    said: sentence.text,
    text: tidySentence(sentence.text),
  }));
  const vocabulary = await vocabularyOf(spoken.map(({ text }) => text));
  const { language } = vocabulary;
  const known = new Map<string, string[]>();

  function termsOfWord(word: string): string[] {
    const isVague = language === 'en' && (VAGUE.has(word) || NUMBER_WORD.test(word) || /^\w{4,}ly$/.test(word));
    const terms = known.get(word) ?? (isVague ? [] : [...vocabulary.termsOf(word)]);
    known.set(word, terms);
    return terms;
  }

  const sentences = spoken.map((sentence) => {
    const words = foldedWordsOf(sentence.text);
    return { ...sentence, wordCount: words.length, terms: new Set(words.flatMap(termsOfWord)) };
  });
  return {
    language,
    isPunctuated: sentences.filter(({ text }) => FINISHED.test(text)).length > sentences.length / 4,
    sentences,
    duration: segments.at(-1)?.end ?? 0,
    termsOf: (text) => new Set(foldedWordsOf(text).flatMap(termsOfWord)),
  };
}
