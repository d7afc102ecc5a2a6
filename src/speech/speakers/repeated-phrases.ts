import { phraseSimilarity, type Voice } from './voice.ts';

/** Phrases that are more alike were embedded from much the same sound. */
const SAME_SOUND = 0.9;
/** About ten minutes. Comparing with no more keeps the time linear. */
const MAX_REMEMBERED_PHRASES = 400;

/** Leaves out each phrase that has been heard lately, as in a jingle. Hearing it again is no evidence of a person. */
export function withoutRepeatedPhrases(phrasesByUtterance: Voice[][]): Voice[][] {
  const heard: Voice[] = [];
  const isNew = (phrase: Voice): boolean => {
    if (heard.some((earlier) => phraseSimilarity(earlier, phrase) > SAME_SOUND)) return false;
    if (heard.push(phrase) > MAX_REMEMBERED_PHRASES) heard.shift();
    return true;
  };
  return phrasesByUtterance.map((phrases) => phrases.filter(isNew)).filter((phrases) => phrases.length > 0);
}
