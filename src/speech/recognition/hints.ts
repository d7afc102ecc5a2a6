// Steers a search toward names and terms, where the model has already found them possible.
import type { Bias } from './beam-search.ts';

/** For each character of a hint, in the logarithm of a likelihood. */
const BIAS_A_CHARACTER = 1;
/** A very short hint sounds like many other words, so a finished one earns nothing for these. */
const FREE_CHARACTERS = 2;
/** Enough to win against a likelier spelling, but not against what was really said. */
const MAX_BIAS = 5;

function fold(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, ' ');
}

/** Gives a function that scores a text for the hints in it. One that is only begun at the text's end is a promise. */
export function biasOf(hints: string[]): (text: string) => Bias {
  const whole = new Set(hints.map((hint) => fold(hint).trim()));
  const beginnings = new Set([...whole].flatMap((hint) => Array.from(hint, (_, end) => hint.slice(0, end + 1))));
  const worth = (characters: number): number => Math.min(MAX_BIAS, BIAS_A_CHARACTER * Math.max(0, characters));
  return (text) => {
    const words = fold(text).trimStart().split(' ');
    const bias = { earned: 0, promised: 0 };
    for (let first = 0; first < words.length; first++) {
      let found = '';
      for (let last = first; last < words.length; last++) {
        const phrase = words.slice(first, last + 1).join(' ');
        if (!beginnings.has(phrase)) break;
        if (last === words.length - 1) bias.promised = Math.max(bias.promised, worth(phrase.length));
        else if (whole.has(phrase)) found = phrase;
      }
      bias.earned += worth(found.length - FREE_CHARACTERS);
      first += found.split(' ').length - 1;
    }
    return bias;
  };
}
