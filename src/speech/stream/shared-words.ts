import { findWords, UNSPACED_LETTER } from './words.ts';

/** Speakers mostly change where a sentence ends, so such a place counts as this many characters nearer. */
const SENTENCE_PULL = 15;
const CLAUSE_PULL = 6;

function pullOf(before: string): number {
  if (/\p{Sentence_Terminal}\p{P}*\s*$/u.test(before)) return SENTENCE_PULL;
  return /\p{P}\s*$/u.test(before) ? CLAUSE_PULL : 0;
}

/** After a space, or between any two words of a script that has no spaces. */
function placesToDivide(text: string): number[] {
  const afterSpaces = [...text.matchAll(/ /g)].map(({ index }) => index + 1);
  const unspaced = findWords(text).filter(({ segment }) => UNSPACED_LETTER.test(segment));
  return [0, ...afterSpaces, ...unspaced.map(({ index }) => index), text.length];
}

/** Divides a text between words, in about the proportions of `lengths`. The recogniser gives no times to go by. */
export function shareWords(text: string, lengths: number[]): string[] {
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const places = placesToDivide(text);
  let start = 0;
  let passed = 0;
  return lengths.map((length, index) => {
    passed += length;
    const distance = (place: number): number =>
      Math.abs(place - (text.length * passed) / total) - (place < text.length ? pullOf(text.slice(0, place)) : 0);
    const nearest = places.filter((place) => place >= start).reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const end = index === lengths.length - 1 ? text.length : nearest;
    const share = text.slice(start, end).trim();
    start = end;
    return share;
  });
}
