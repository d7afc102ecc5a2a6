export interface Word {
  /** Lower case, without accents or apostrophes: letters and digits only. */
  folded: string;
  start: number;
  end: number;
}

// These scripts run words together, so each character is a word and a query becomes a phrase of them.
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Hangul}]`;
// A Korean syllable may come as its separate letters.
const VOWELS_AND_FINALS = String.raw`[\u1160-\u11ff]*`;
const LETTER = String.raw`(?:(?!${UNSPACED})[\p{L}\p{N}\p{M}])`;
const WORD = new RegExp(String.raw`${UNSPACED}${VOWELS_AND_FINALS}\p{M}*|${LETTER}+(?:['’]${LETTER}+)*`, 'gu');
const STARTS_UNSPACED = new RegExp(`^${UNSPACED}`, 'u');

export function isUnspaced(word: string): boolean {
  return STARTS_UNSPACED.test(word);
}

function fold(word: string): string {
  // Going by way of upper case also unites ß with ss.
  return word
    .normalize('NFKD')
    .toUpperCase()
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The one way that text is split, for the index, for queries and for highlights. */
export function wordsOf(text: string): Word[] {
  return [...text.matchAll(WORD)]
    .map(({ 0: word, index }) => ({ folded: fold(word), start: index, end: index + word.length }))
    .filter(({ folded }) => folded !== '');
}

export function foldedWordsOf(text: string): string[] {
  return wordsOf(text).map(({ folded }) => folded);
}

// The scripts of India and South-East Asia, and Japanese kana. Their marks are vowels, tones or voicing, not accents.
const MARKS_TELL_WORDS_APART = /[\u0900-\u109f\u1780-\u17ff\u3041-\u30ff]/;

export function hasTellingMarks(word: string): boolean {
  return MARKS_TELL_WORDS_APART.test(word);
}

/** What decides whether two words match. The index holds only folded words, and so finds more than that. */
export function spellingOf(text: string, { folded, start, end }: Word): string {
  // Arabic writers use these letters for each other.
  if (!hasTellingMarks(folded)) return folded.replaceAll('ى', 'ي').replaceAll('ة', 'ه');
  // So do Hindi writers the two nasal signs, and many leave out the dot below.
  return text
    .slice(start, end)
    .normalize('NFKD')
    .toLowerCase()
    .replaceAll('\u0901', '\u0902')
    .replace(/\u093c|['’]/g, '');
}
