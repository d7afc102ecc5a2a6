import { expect, onTestFinished, test, vi } from 'vitest';
import { ArrivalWatch, tellArrival } from '../../../src/server/audio/arrivals.ts';

test('a reader wakes when every track has audio, and asks often unless all of it comes to this process', async () => {
  vi.useFakeTimers();
  const watch = new ArrivalWatch('meeting');
  onTestFinished(() => {
    watch.close();
    vi.useRealTimers();
  });
  async function millisecondsUntilAwake(...arrivals) {
    const start = Date.now();
    const woken = watch.next(2).then(() => Date.now() - start);
    for (const arrival of arrivals) tellArrival('meeting', arrival);
    await vi.runAllTimersAsync();
    return woken;
  }
  const waits = [];
  for (const arrivals of [[], ['mic', 'system'], [], [], ['mic', 'system'], ['mic'], ['end']]) {
    waits.push(await millisecondsUntilAwake(...arrivals));
  }
  expect(waits).toEqual([200, 0, 1200, 200, 0, 200, 0]);
});
