// A spoken sentence as its speaker would have written it. Whatever might carry meaning stays.
import { capitalized, looksEnglish, withoutFillers } from '../../protocol/fillers.ts';
import { isStub, NUMBER_WORD, wordsIn } from './english.ts';

/** Nobody says these twice on purpose, unlike "very", "no", "had" or "that". */
const STUTTERED =
  wordsIn(`the a an i we they he she and but or if because when where which what how who my our your their
  i'm i'll i've i'd we're we'll we've we'd they're you're it's that's there's let's then`);
/** With a comma between them, the first of these may end a clause: "If you like it, it stays." */
const STUTTERED_IN_A_CLAUSE = wordsIn(`it you this these those there to of in on at for with from by as is are was were
  be can could will would should have has just some`);
/** "Log in in the morning" and "what it is is" need both words. */
const TAKES_A_PARTICLE = /^(?:(?:log|sign|check|plug|turn|switch|hand|fill|mov|com|go|work|talk)\w{0,4}|it|them|what)$/;
const PARTICLE = wordsIn('in on is was');
const NEVER_A_WORD = /^(?:th|wh|sh|w)$/;
/** A letter after one of these is a name or a unit. */
const TAKES_A_LETTER = /^(?:plan|option|type|version|model|part|section|point|group|vitamin|letter|axis|and|or|of)$/;
const OPENER =
  /^(?:(?:okay|ok|alright|all right|anyway|yeah|mm-hmm|uh-huh|oh|so(?! (?:that|far|much|many|long|few|little)\b)|and(?! so on))[, ]+|(?:well|now|you know|like), |right, (?=so\b)|well (?=(?:I|we|you|it|the|let's|then)\b)|I mean,? (?=I|we|you|it|the))+(?=\S+ \S)/i;
const ASIDE = /, (?:you know|I mean),(?= )|, (?:you know|yeah|so)(?=[.,]?$)/g;
const MAX_REPEATED_WORDS = 8;

function bare(word = ''): string {
  return word.toLowerCase().replaceAll('’', "'").replace(/,$/, '');
}

function isSmall(word: string): boolean {
  return STUTTERED.has(word) || STUTTERED_IN_A_CLAUSE.has(word) || word === 'that';
}

/** "Sh shared", or a start that the transcript marks with a hyphen. */
function isBrokenOff(words: string[], at: number): boolean {
  const [before, next] = [bare(words[at - 1]), bare(words[at + 1])];
  const word = (at === 0 ? words[at]?.replace(/^\p{Lu}/u, bare) : words[at]) ?? '';
  if (NUMBER_WORD.test(before)) return false;
  if (/^\p{L}+-$/u.test(word)) return next.startsWith(bare(word).slice(0, -1));
  if (NEVER_A_WORD.test(word) && !TAKES_A_LETTER.test(before)) return true;
  if (/^(?:I|we|they)$/.test(words[at] ?? '') && next.startsWith(`${bare(word)}'`)) return true;
  return isStub(word) && next.length > word.length && next.startsWith(word) && !TAKES_A_LETTER.test(before);
}

function isStutter(words: string[], at: number): boolean {
  const [word = '', next = ''] = [words[at], words[at + 1]];
  if (next === 'A' || next.endsWith(',')) return false;
  if (STUTTERED.has(bare(word))) return true;
  const needsBoth = PARTICLE.has(word) && TAKES_A_PARTICLE.test(bare(words[at - 1]));
  return STUTTERED_IN_A_CLAUSE.has(bare(word)) && !word.endsWith(',') && !needsBoth;
}

/** How many words from `at` are said again at once, as in "we need we need to". */
function restartAt(words: string[], at: number): number {
  for (let length = 1; length <= MAX_REPEATED_WORDS && at + 2 * length <= words.length; length++) {
    const said = words.slice(at, at + length).map(bare);
    if (!said.every((word, n) => word === bare(words[at + length + n]))) continue;
    if (length === 1) return isStutter(words, at) ? 1 : 0;
    // "On and on and on" and "one to one to one" are meant.
    const isMeant = said.some((word) => NUMBER_WORD.test(word) || /^(?:and|or|by)$/.test(word));
    if (said.includes('on') && isMeant) continue;
    if (said.every(isSmall) || (said.some(isSmall) && !isMeant)) return length;
  }
  return 0;
}

function withoutFalseStarts(text: string): string {
  const words = text.split(' ').filter((_, at, all) => !isBrokenOff(all, at));
  const kept: string[] = [];
  for (let at = 0; at < words.length; ) {
    const repeated = restartAt(words, at);
    if (repeated === 0) kept.push(words[at] ?? '');
    at += repeated || 1;
  }
  return kept.join(' ');
}

/** Without fillers and, in English, without false starts, stutters and an opening "okay, so". */
export function tidySentence(text: string): string {
  const plain = withoutFillers(text);
  const tidy = looksEnglish(plain) ? withoutFalseStarts(plain.replace(ASIDE, '')).replace(OPENER, '') : plain;
  return capitalized(tidy.replace(/,$/, '.'));
}
