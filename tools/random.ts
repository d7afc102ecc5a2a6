/** Gives numbers from `low` up to `high`; from 0 up to 1 by default. */
export type Random = (low?: number, high?: number) => number;

/** Park and Miller's generator: the same seed gives the same numbers. */
export function seededRandom(seed: number): Random {
  let state = seed;
  return (low = 0, high = 1) => {
    state = (state * 48_271) % 2_147_483_647;
    return low + ((high - low) * state) / 2_147_483_647;
  };
}

export function shuffled<Item>(items: Item[], random: Random): Item[] {
  return items
    .map((item) => ({ item, place: random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
