import type { Report } from '../server/backup/format.ts';
import { type ProgressBar, startProgressBar } from './progress-bar.ts';

const LINES_A_STAGE = 10;

/** Shows each stage with a bar on a terminal, and with a few lines in a log. */
export async function withProgress<Result>(work: (report: Report) => Promise<Result>): Promise<Result> {
  let shown: { stage: string; step: number; bar: ProgressBar } | undefined;

  function report(stage: string, fraction: number): void {
    if (shown?.stage !== stage) {
      shown?.bar.clear();
      console.error(stage);
      shown = { stage, step: 0, bar: startProgressBar(process.stderr) };
    }
    shown.bar.update(fraction);
    const step = Math.floor(fraction * LINES_A_STAGE);
    if (step > shown.step && !process.stderr.isTTY) console.error(`${stage}: ${Math.floor(fraction * 100)}%`);
    shown.step = step;
  }

  try {
    return await work(report);
  } finally {
    shown?.bar.clear();
  }
}
