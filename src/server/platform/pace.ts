// One thread answers everybody, and SQLite runs on it. Long work comes in slices, so that others are served in between.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

export const SLICE_MS = 10;
const MAX_PAUSE_MS = 5 * SLICE_MS;
const BUSY_UTILISATION = 0.1;

let turnBeganAt: number | undefined;

/** Lets the event loop turn, if it has not for a slice. Otherwise it costs nothing. */
export async function pace(): Promise<void> {
  // Only once, or a short request would wait behind a long one turn after turn.
  if (turnBeganAt !== undefined && performance.now() - turnBeganAt > SLICE_MS) await nextTurn();
  if (turnBeganAt !== undefined) return;
  turnBeganAt = performance.now();
  setImmediate(() => {
    turnBeganAt = undefined;
  });
}

/** Waits while the thread has other work. One turn would not do: a request takes many, and would meet a slice in each. */
export async function giveWay(): Promise<void> {
  const until = performance.now() + MAX_PAUSE_MS;
  while (performance.now() < until) {
    const before = performance.eventLoopUtilization();
    await sleep(2);
    if (performance.eventLoopUtilization(before).utilization < BUSY_UTILISATION) return;
  }
}

/** Gives way, except inside a transaction, where that would only keep the other writers waiting for longer. */
export async function betweenSlices(db: { isTransaction: boolean }): Promise<void> {
  if (!db.isTransaction) await giveWay();
}
