// Whether a reader can follow a sentence without the talk around it.
import { isStub } from './english.ts';
import { FINISHED } from './sentences.ts';
import { type Sentence, straight, type Talk } from './talk.ts';

const TRAILS_OFF =
  /(?<![\w-])(?:the|an|and|or|but|so|because|cause|if|of|to|which|is|are|our|your|my|we|I|they|just|(?:we|I|you|they|it|that)'\w+)\W*$/i;
/** Pairs of words that meet only where a speaker gave a sentence up and began another. */
const RESTART =
  /\b(?:(?:the|an?|our|your|my) (?:the|an?|we|I|you|it|they|and|but|so|in|is|to|of|that|this|if|for|on|also|with|some)|(?:I|we|they|(?:I|we|you|they|it|that|there)'\w+) (?:I|we|they|he|it's|that's|there's)|(?:I|we|they) (?:the|an?|it|you|and|so|in)|(?:to|of|with) (?:I|we|they|it's|and|but)|(?:you|we) we|(?:or|and) (?:and|or|but)|(?:on|in) (?:on|in)|wait,? no|yeah|okay|mm-hmm|I mean|sorry)\b/gi;
/** "If you have a if you have": two words come again soon, with no "and" or comma to make a list of it. */
const SECOND_TRY = /\b([\w']+ [\w']+) (?:(?!and |or |to |of )[\w']+ ){1,2}\1\b/gi;
const MEANT_TWICE = /^(?:very|really|no|had|that)$/;
const NEW_START = / (?:The|We|It|So|And|But|That|This|You|They|Well|There|What|If)\b/g;
const LEANS_BACK =
  /^(?:(?:but|then|also|now|actually|basically|I think|I guess|I mean|maybe),? )*(?:it|that|they|these|those|he|she|this(?= (?:is|was|one|will|would|can))|which|who|where|because|'?cause|cuz|or|otherwise|like|to|of|with|than|for(?! (?:the|our))|about|such|unless|especially|either|is|are|do|yes|no|not)\b/i;

export function isCutOff({ said }: Sentence, { isPunctuated }: Talk): boolean {
  return isPunctuated && !FINISHED.test(said);
}

/** How many signs there are that the sentence is broken: it trails off, starts afresh, or holds half a word. */
export function countBreaks(sentence: Sentence, talk: Talk): number {
  const cutOff = Number(isCutOff(sentence, talk));
  if (talk.language !== 'en') return cutOff;
  const line = straight(sentence.text);
  const words = line.replace(/^[^I]/, (letter) => letter.toLowerCase()).match(/[^ ,.?!]+/g) ?? [];
  const isSaidAgain = (word: string, next = ''): boolean =>
    word === next ? !MEANT_TWICE.test(word) : next.startsWith(word) && talk.termsOf(word).size > 0;
  return (
    cutOff +
    Number(TRAILS_OFF.test(line)) +
    words.filter((word, at) => isStub(word) || isSaidAgain(word, words[at + 1])).length +
    (line.match(RESTART)?.length ?? 0) +
    (line.match(SECOND_TRY)?.length ?? 0) +
    (line.match(NEW_START)?.length ?? 0) +
    ((line.split('"').length - 1) % 2)
  );
}

/** Whether it starts with a word, such as "it" or "because", that needs the sentence before. */
export function leansBack({ text }: Sentence, { language }: Talk): boolean {
  return language === 'en' && LEANS_BACK.test(text);
}
