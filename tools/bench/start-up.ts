import { setTimeout as sleep } from 'node:timers/promises';
import { percentile, report } from './figures.ts';
import { whileServing, withDataFolder, withServer } from './server.ts';

const ROUNDS = 5;
const IDLE_SECONDS = 30;

function secondsToStart(dataDir: string): Promise<number> {
  const start = performance.now();
  return whileServing(dataDir, async () => (performance.now() - start) / 1000);
}

export async function benchStartUp(): Promise<void> {
  const first: number[] = [];
  const later: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    await withDataFolder(async (dataDir) => {
      first.push(await secondsToStart(dataDir));
      later.push(await secondsToStart(dataDir));
    });
  }
  const summary = (times: number[]): string =>
    [50, 100].map((percent) => `${percentile(times, percent).toFixed(2)} s`).join(', ');
  report(`First start, which makes keys and the database (median and longest of ${ROUNDS})`, summary(first));
  report(`Later starts (median and longest of ${ROUNDS})`, summary(later));

  await withServer(async ({ memoryMiB }) => {
    await sleep(IDLE_SECONDS * 1000);
    report(`Resident memory, ${IDLE_SECONDS} s after set-up and sign-in`, `${memoryMiB().toFixed(0)} MiB`);
  });
}
