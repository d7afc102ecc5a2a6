import { UNSPACED_LETTER } from '../../protocol/words.ts';

// People say "no, no, no, no" and "zero zero zero zero". A longer run of the same words may be the decoder in a loop.
const MAX_REPETITION_CHARACTERS = 40;
/** Numbers are said digit by digit, and repeats.ts has counted those that can be. */
const DIGITS = /^(?:zero|oh|one|two|three|four|five|six|seven|eight|nine)$/i;
const MAX_NUMBER_CHARACTERS = 80;
const REPEATED_DIGITS = /(\d)(?:[ ,-]?\1){20,}/g;
const REPEATED_WORDS = /(?<![\p{L}\p{N}])(\p{L}.{0,200}?)(?:[\s\p{P}]+\1(?![\p{L}\p{N}])){2,}/giu;
const REPEATED_CHARACTERS = /([^\s\d]{1,8}?)\1{9,}/gu;

// Scripts without spaces say more with each character.
const MAX_UNSPACED_REPETITION_CHARACTERS = 16;
const REPEATED_UNSPACED = new RegExp(`(${UNSPACED_LETTER.source}.{1,100}?)(?:[\\s\\p{P}]*\\1){2,}`, 'gu');

function onceIfOver(maxLength: number): (run: string, once: string) => string {
  return (run, once) => (run.length > maxLength ? once : run);
}

export function withoutLoops(text: string): string {
  return text
    .replace(REPEATED_CHARACTERS, '$1')
    .replace(REPEATED_DIGITS, '$1')
    .replace(REPEATED_WORDS, (run, once) =>
      onceIfOver(DIGITS.test(once) ? MAX_NUMBER_CHARACTERS : MAX_REPETITION_CHARACTERS)(run, once),
    )
    .replace(REPEATED_UNSPACED, onceIfOver(MAX_UNSPACED_REPETITION_CHARACTERS));
}
