import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '../../logging/logger.ts';
import { DatabaseAway } from './database.ts';
import type { JobKind } from './job-kinds.ts';
import { claimJob, type Job, LEASE_MS, requeueStranded, setLeaseEnd } from './jobs.ts';
import { repeat } from './repeat.ts';
import type { Database } from './tables.ts';

export interface JobType {
  kind: JobKind;
  /** How many run at once. */
  concurrency: number;
  /** Ends its job with `completeJob`. Otherwise the job runs again: after its lease, or a minute after a throw. */
  handle(job: Job, signal: AbortSignal): Promise<void>;
}

export interface JobRunner {
  /** Interrupts the jobs in hand and gives them back to the queue. */
  stop(): Promise<void>;
}

const POLL_MS = 200;
const REQUEUE_EVERY_MS = 1000;
const RETRY_AFTER_MS = 60_000;

export function watchStrandedJobs(db: Database, log: Logger): JobRunner {
  return repeat(
    REQUEUE_EVERY_MS,
    () => requeueStranded(db),
    (error) => log.error({ err: error }, 'The job queue could not be checked'),
  );
}

/** Runs the jobs of one kind, oldest first. */
export function runJobs(db: Database, log: Logger, { kind, concurrency, handle }: JobType): JobRunner {
  let isStopping = false;
  const inHand = new Map<AbortController, Promise<unknown>>();
  const report = (error: unknown): void => log.error({ err: error, kind }, 'A job was interrupted and will run again');

  async function runLeased(job: Job, interruption: AbortController): Promise<void> {
    const renewal = setInterval(() => {
      setLeaseEnd(db, job, Date.now() + LEASE_MS).then((isHeld) => isHeld || interruption.abort(), report);
    }, LEASE_MS / 4);
    try {
      await handle(job, interruption.signal).finally(() => clearInterval(renewal));
    } catch (error) {
      if (!interruption.signal.aborted) report(error);
      const isFault = !interruption.signal.aborted && !(error instanceof DatabaseAway);
      await setLeaseEnd(db, job, isFault ? Date.now() + RETRY_AFTER_MS : 0);
    }
  }

  async function claimJobs(): Promise<void> {
    while (!isStopping) {
      const job = inHand.size < concurrency && (await claimJob(db, kind).catch(report));
      if (!job) {
        await sleep(POLL_MS);
        continue;
      }
      const interruption = new AbortController();
      inHand.set(
        interruption,
        runLeased(job, interruption)
          .catch(report)
          .finally(() => inHand.delete(interruption)),
      );
    }
  }

  const claiming = claimJobs();
  return {
    async stop() {
      isStopping = true;
      await claiming;
      for (const interruption of inHand.keys()) interruption.abort();
      await Promise.all(inHand.values());
    },
  };
}
