import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { report } from './figures.ts';
import { type Workbench, writeWav } from './recordings.ts';
import { run, transcribeCommand } from './transcribe-command.ts';

const SAMPLING_MILLISECONDS = 250;

/** The resident memory of a process and its children. Pages that they share count once for each. */
async function familyMebibytes(pid: number): Promise<number> {
  const { stdout } = await run('ps', ['-A', '-o', 'pid=,ppid=,rss=']);
  const rows = stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const family = rows.filter(([id, parent]) => id === pid || parent === pid);
  return family.reduce((sum, [, , kibibytes = 0]) => sum + kibibytes / 1024, 0);
}

async function peakMebibytes(pid: number): Promise<number> {
  let peak = 0;
  for (let now = await familyMebibytes(pid); now > 0; now = await familyMebibytes(pid)) {
    peak = Math.max(peak, now);
    await setTimeout(SAMPLING_MILLISECONDS);
  }
  return peak;
}

async function measure({ folder, recordings }: Workbench, minutes: number): Promise<{ peak: number; pace: number }> {
  const path = join(folder, 'long.wav');
  await writeWav(path, Buffer.concat([...recordings.values()]), minutes * 60);
  let watching = Promise.resolve(Number.NaN);
  const { seconds } = await transcribeCommand(path, (pid) => {
    watching = peakMebibytes(pid);
  });
  const peak = await watching;
  report(
    `${minutes} minutes: peak memory of all processes, and time`,
    `${peak.toFixed(0)} MiB, ${seconds.toFixed(0)} s`,
  );
  return { peak, pace: seconds / minutes };
}

export async function benchLong(workbench: Workbench): Promise<void> {
  const short = await measure(workbench, 24);
  const long = await measure(workbench, 240);
  const ratios = [long.peak / short.peak, long.pace / short.pace].map((ratio) => `${ratio.toFixed(2)}×`);
  report('The longer against the shorter: memory, and time for each minute', ratios.join(', '));
}
