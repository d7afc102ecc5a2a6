import { availableParallelism, totalmem } from 'node:os';
import type { SpeechModels } from '../models/types.ts';
import { defaultWorkerCount } from './worker-pool.ts';

export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** As many workers as fit in half of the memory, since each holds its own copy of the model. */
export function workerCountFor({ recogniser }: SpeechModels): number {
  const workerBytes = 'files' in recogniser ? recogniser.workerBytes : undefined;
  if (!workerBytes) return defaultWorkerCount();
  return Math.max(1, Math.min(defaultWorkerCount(), Math.floor(machineMemory() / 2 / workerBytes)));
}

/** Where memory allows fewer workers than there are cores, each takes its share of the others. */
export function threadsFor(models: SpeechModels): number {
  return Math.max(1, Math.floor(availableParallelism() / workerCountFor(models)));
}
