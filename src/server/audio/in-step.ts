/**
 * Lets `count` readers go through one source together: an item is fetched once all have asked for it, so only one is
 * held. A reader that leaves early keeps the others waiting, and has to stop them.
 */
export function inStep<Item>(source: AsyncIterator<Item>, count: number): AsyncIterable<Item> {
  const waiting: ((result: Promise<IteratorResult<Item>>) => void)[] = [];
  function next(): Promise<IteratorResult<Item>> {
    return new Promise((resolve) => {
      if (waiting.push(resolve) < count) return;
      const result = source.next();
      for (const answer of waiting.splice(0)) answer(result);
    });
  }
  return { [Symbol.asyncIterator]: () => ({ next }) };
}
