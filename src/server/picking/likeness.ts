import { foldedWordsOf } from '../search-index/words.ts';

/** The share of words that two lists have in common, from 0 to 1. */
export function overlap(a: Set<string>, b: Set<string>): number {
  return (2 * [...a].filter((word) => b.has(word)).length) / (a.size + b.size || 1);
}

export function wordSet(text: string): Set<string> {
  return new Set(foldedWordsOf(text));
}

/** The item with the highest score, if that reaches `least`. */
export function bestOf<Item>(items: Item[], least: number, scoreOf: (item: Item) => number): Item | undefined {
  const scored = items.map((item) => ({ item, score: scoreOf(item) })).filter(({ score }) => score >= least);
  return scored.sort((a, b) => b.score - a.score)[0]?.item;
}
