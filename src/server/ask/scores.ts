// How well the talk around each passage fits a question: by its words, by its meaning, and by who is speaking.
import { isUnspaced } from '../search-index/words.ts';
import type { Subject } from './question.ts';
import { type Passage, pairsOf, spreader, type Talk } from './talk.ts';

/** A stretch of a meeting that the text model finds near to the question. */
export interface Likeness {
  meeting: number;
  start: number;
  end: number;
  similarity: number;
  /** Something is always nearest, even to nonsense. */
  isBeyondChance: boolean;
}

/** In words: about an exchange, and about a topic. */
const REACHES = [
  { reach: 50, weight: 0.7 },
  { reach: 350, weight: 1 },
];
/** A subject is named, and then talked about. */
const LEAN = 2;
/** A term that is said this often nearby counts for half of what it ever can. */
const HALF_SATURATION = 3;
/** A term is the rarer, the fewer blocks of this many words hold it. */
const BLOCK_WORDS = 150;
const PAIR_WEIGHT = 0.15;
/** Decides between the passages of one stretch. */
const OWN_WORD_WEIGHT = 0.03;
const SPEAKER = { reach: 60, own: 0.3, around: 0.8 };
const MEANING = { reach: 300, own: 0.3, around: 0.7 };

function weightsOf({ stemsOf }: Talk, subjects: Subject[]): Map<string, number> {
  const weights = new Map<string, number>();
  for (const { words, weight } of subjects.toSorted((a, b) => a.weight - b.weight)) {
    const stems = stemsOf(words);
    for (const stem of stems) weights.set(stem, weight);
    // Where words are not spaced, a pair of characters is what a word is elsewhere.
    for (const pair of pairsOf(stems)) weights.set(pair, isUnspaced(pair) ? weight : weight * PAIR_WEIGHT);
  }
  return weights;
}

function countBlocks(passages: Passage[]): number {
  return new Set(passages.map(({ meeting, position }) => `${meeting} ${Math.floor(position / BLOCK_WORDS)}`)).size;
}

export function scaledToOne(values: number[]): number[] {
  const highest = values.reduce((a, b) => Math.max(a, b), 0) || 1;
  return values.map((value) => value / highest);
}

interface WordScores {
  scores: number[];
  /** The part of the question that is said around each passage. */
  coverage: number[];
  /** Whether the passage itself has a word of it. */
  isMentioned: boolean[];
}

/** BM25, with a term's count taken from the talk around a passage. */
export function scoreByWords(talk: Talk, subjects: Subject[]): WordScores {
  const { passages } = talk;
  const spreads = REACHES.map(({ reach, weight }) => ({ spread: spreader(passages, reach, LEAN), weight }));
  const blocks = countBlocks(passages);
  let [scores, covered, total] = [passages.map(() => 0), passages.map(() => 0), 0];
  const weights = weightsOf(talk, subjects);
  for (const [term, asked] of weights) {
    const said = passages.map(({ terms }) => Number(terms.has(term)));
    const holding = countBlocks(passages.filter((_, index) => said[index]));
    const weight = asked * Math.log(1 + (blocks - holding + 0.5) / (holding + 0.5)) ** 0.8;
    const counts = spreads.map(({ spread }) => spread(said));
    const saturated = (index: number): number =>
      spreads.reduce((sum, scale, at) => {
        const count = counts[at]?.[index] ?? 0;
        return sum + (scale.weight * count) / (count + HALF_SATURATION);
      }, 0);
    scores = scores.map((score, index) => score + weight * (saturated(index) + OWN_WORD_WEIGHT * (said[index] ?? 0)));
    if (term.includes(' ')) continue;
    total += weight;
    covered = covered.map((sum, index) => sum + weight * Math.min(1, counts.at(-1)?.[index] ?? 0));
  }
  const isMentioned = passages.map(({ terms }) => [...weights.keys()].some((term) => terms.has(term)));
  return { scores: scaledToOne(scores), coverage: covered.map((sum) => sum / (total || 1)), isMentioned };
}

/** The mean of the values around each passage, in which long passages count for more. */
function meanAround(passages: Passage[], values: number[], reach: number): number[] {
  const spread = spreader(passages, reach);
  const words = spread(passages.map(({ wordCount }) => wordCount));
  const sums = spread(passages.map(({ wordCount }, index) => wordCount * (values[index] ?? 0)));
  return sums.map((sum, index) => sum / (words[index] || 1));
}

export function scoreByMeaning(passages: Passage[], likenesses: Likeness[]): number[] {
  const similarities = likenesses.map(({ similarity }) => similarity);
  const [lowest, highest] = [Math.min(...similarities), Math.max(...similarities)];
  const own = passages.map(({ meeting, start }) => {
    const holding = likenesses.filter((one) => one.meeting === meeting && one.start <= start && start < one.end);
    const similarity = Math.max(lowest, ...holding.map((one) => one.similarity));
    return highest > lowest ? (similarity - lowest) / (highest - lowest) : holding.length;
  });
  const around = scaledToOne(meanAround(passages, own, MEANING.reach));
  return own.map((value, index) => MEANING.own * value + MEANING.around * (around[index] ?? 0));
}

/** A factor, from 1 up. */
export function favourSpeakers(passages: Passage[], speakers: string[]): number[] {
  const own = passages.map(({ speaker }) => Number(speakers.includes(speaker)));
  const around = meanAround(passages, own, SPEAKER.reach);
  return own.map((value, index) => 1 + SPEAKER.own * value + SPEAKER.around * (around[index] ?? 0));
}
