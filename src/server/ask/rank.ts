import type { Segment } from '../../protocol/transcripts.ts';
import { passagesOf, type Spoken } from '../picking/sentences.ts';
import { countTerms, vocabularyOf } from '../picking/vocabulary.ts';

export const MAX_MATCHES = 20;
/** More than a model is ever sent. */
const MAX_BACKGROUND_PASSAGES = 200;

async function ranked(passages: Spoken[], question: string): Promise<Spoken[]> {
  const { termsOf } = await vocabularyOf(passages.map(({ text }) => text));
  const wanted = [...termsOf(question)];
  const described = passages.map((passage) => ({ passage, terms: termsOf(`${passage.speaker} ${passage.text}`) }));
  const counts = countTerms(described.map(({ terms }) => terms));
  const rarity = (term: string): number => Math.log(1 + passages.length / (counts.get(term) ?? 1));
  return described
    .map(({ passage, terms }) => ({
      passage,
      score: wanted.reduce((sum, term) => sum + (terms.has(term) ? rarity(term) : 0), 0),
    }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_MATCHES)
    .map(({ passage }) => passage);
}

/** Both lists have the most useful passages first, and no passage is in both. */
export async function rankPassages(
  segments: Segment[],
  question: string,
  notedMoments: number[],
): Promise<{ matches: Spoken[]; background: Spoken[] }> {
  const passages = passagesOf(segments);
  const matches = await ranked(passages, question);
  // An answer often follows the passage that has the question's words, and "What was decided?" has none of them.
  const replies = matches.flatMap((match) => passages[passages.indexOf(match) + 1] ?? []);
  const noted = notedMoments.flatMap((moment) => passages.findLast(({ start }) => start <= moment) ?? []);
  const all = [...new Set([...matches, ...replies, ...noted, ...passages])];
  return { matches, background: all.slice(matches.length, matches.length + MAX_BACKGROUND_PASSAGES) };
}
