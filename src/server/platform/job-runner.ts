import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '../../logging/logger.ts';
import { DatabaseUnavailable } from './database.ts';
import type { JobKind } from './job-kinds.ts';
import { claimJob, findDueKinds, type Job, RENEW_EVERY_MS, requeueStranded, setLeaseEnd } from './jobs.ts';
import { repeat } from './repeat.ts';
import type { Database } from './tables.ts';

export interface JobType {
  kind: JobKind;
  /** How many run at once. */
  concurrency: number;
  retryAfterMs?: number;
  /** Ends its job with `completeJob`. Otherwise the job runs again: after its lease, or `retryAfterMs` after a throw. */
  handle(job: Job, signal: AbortSignal): Promise<void>;
}

export interface JobRunner {
  /** Interrupts the jobs in hand and gives them back to the queue. */
  stop(): Promise<void>;
}

const POLL_MS = 200;
const REQUEUE_EVERY_MS = 1000;
const RETRY_AFTER_MS = 60_000;
const QUEUE_FAILED = 'The job queue could not be checked';

export function watchStrandedJobs(db: Database, log: Logger): JobRunner {
  return repeat(
    REQUEUE_EVERY_MS,
    () => requeueStranded(db),
    (error) => log.error({ err: error }, QUEUE_FAILED),
  );
}

/** Runs the jobs of each kind, oldest first. */
export function runJobs(db: Database, log: Logger, types: JobType[]): JobRunner {
  let isStopping = false;
  const inHand = new Map<AbortController, { kind: JobKind; ended: Promise<unknown> }>();
  const countInHand = (kind: JobKind): number => [...inHand.values()].filter((one) => one.kind === kind).length;

  async function runLeased(type: JobType, job: Job, interruption: AbortController): Promise<void> {
    const { kind, handle, retryAfterMs = RETRY_AFTER_MS } = type;
    const report = (error: unknown): void =>
      log.error({ err: error, kind }, 'A job was interrupted and will run again');
    const renewal = setInterval(() => {
      setLeaseEnd(db, job).then((isHeld) => isHeld || interruption.abort(), report);
    }, RENEW_EVERY_MS);
    try {
      await handle(job, interruption.signal).finally(() => clearInterval(renewal));
    } catch (error) {
      if (!interruption.signal.aborted) report(error);
      const isFault = !interruption.signal.aborted && !(error instanceof DatabaseUnavailable);
      await setLeaseEnd(db, job, isFault ? Date.now() + retryAfterMs : 0).catch(report);
    }
  }

  async function fillPlaces(type: JobType): Promise<void> {
    while (!isStopping && countInHand(type.kind) < type.concurrency) {
      const job = await claimJob(db, type.kind);
      if (!job) return;
      const interruption = new AbortController();
      const ended = runLeased(type, job, interruption).finally(() => inHand.delete(interruption));
      inHand.set(interruption, { kind: type.kind, ended });
    }
  }

  async function claimDueJobs(): Promise<void> {
    // One query for all kinds, so that an idle worker costs the database little.
    const due = await findDueKinds(db);
    for (const type of types) if (due.includes(type.kind)) await fillPlaces(type);
  }

  async function keepClaiming(): Promise<void> {
    while (!isStopping) {
      await claimDueJobs().catch((error: unknown) => log.error({ err: error }, QUEUE_FAILED));
      await sleep(POLL_MS);
    }
  }

  const claiming = keepClaiming();
  return {
    async stop() {
      isStopping = true;
      await claiming;
      for (const interruption of inHand.keys()) interruption.abort();
      await Promise.all([...inHand.values()].map(({ ended }) => ended));
    },
  };
}
