export type Run<T> = [T, ...T[]];

/** Splits items into runs of neighbours that have the same key. */
export function groupRuns<T>(items: T[], keyOf: (item: T) => unknown): Run<T>[] {
  const runs: Run<T>[] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && keyOf(run[0]) === keyOf(item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}
