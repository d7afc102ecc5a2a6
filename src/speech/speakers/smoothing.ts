import { phraseSimilarity, type Voice } from './voice.ts';

/** The price of a change of speaker, in seconds times cosine. One is far likelier where a new utterance begins. */
const CHANGE_PRICE = { betweenUtterances: 0.05, withinUtterance: 0.15 };

/**
 * Gives each phrase of each utterance the index of the voice that it fits best, where each change of voice has a price
 * (Viterbi's algorithm). A phrase alone is often misjudged, but seldom together with its neighbours.
 */
export function assignPhrases(phrasesByUtterance: Voice[][], voices: Voice[]): number[][] {
  const lengths = voices.map((voice) => Math.sqrt(phraseSimilarity(voice, voice)));
  let scores = voices.map(() => 0);
  const steps = phrasesByUtterance.map((phrases) =>
    phrases.map((phrase, index) => {
      const top = Math.max(...scores);
      const afterChange = top - (index === 0 ? CHANGE_PRICE.betweenUtterances : CHANGE_PRICE.withinUtterance);
      const step = { bestBefore: scores.indexOf(top), isChange: scores.map((score) => score < afterChange) };
      scores = voices.map((voice, i) => {
        const fit = phraseSimilarity(phrase, voice) / (lengths[i] || 1);
        return Math.max(scores[i] ?? 0, afterChange) + phrase.seconds * fit;
      });
      return step;
    }),
  );

  let label = scores.indexOf(Math.max(...scores));
  const stepBack = ({ bestBefore, isChange }: { bestBefore: number; isChange: boolean[] }): number => {
    const own = label;
    if (isChange[own]) label = bestBefore;
    return own;
  };
  return steps
    .reverse()
    .map((utterance) => utterance.reverse().map(stepBack).reverse())
    .reverse();
}
