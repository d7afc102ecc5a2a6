import { foldedWordsOf, isUnspaced } from '../search-index/words.ts';
import type { Term } from './terms.ts';

const MAX_TERMS = 24;
const MIN_STEM_LENGTH = 4;
const ENGLISH_ENDING = /(?:ing|ed|es|s|e)$/;
// Questions are full of these, but talk is not always, so counting would not find them all.
const FUNCTION_WORDS = new Set(
  `a about all an and any anyone are as at be been but by can could did do does for from had has have he her him his how i
  if in is it its me my of on or our said say she should so tell that the their them there they this to us was we were
  what whats when where which who whom whos whose why will with would you your`.split(/\s+/),
);

function termOf(word: string): Term {
  const stem = word.replace(ENGLISH_ENDING, '');
  return { words: [stem.length >= MIN_STEM_LENGTH ? stem : word], isPrefix: word.length >= MIN_STEM_LENGTH };
}

/** The content words of a question, without their endings. Characters of unspaced scripts go in pairs. */
export function termsOfQuestion(question: string): Term[] {
  const terms = foldedWordsOf(question).flatMap((word, index, words): Term[] => {
    if (!isUnspaced(word)) return FUNCTION_WORDS.has(word) ? [] : [termOf(word)];
    const next = words[index + 1] ?? '';
    if (isUnspaced(next)) return [{ words: [word, next], isPrefix: false }];
    return isUnspaced(words[index - 1] ?? '') ? [] : [{ words: [word], isPrefix: false }];
  });
  return [...new Map(terms.map((term) => [term.words.join(' '), term])).values()].slice(0, MAX_TERMS);
}
