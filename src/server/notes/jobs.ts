import { completeJob, type Job } from '../platform/jobs.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';

/** Call it in the transaction that stores a new transcript. */
export async function queueNotes(_tx: Database, _recording: RecordingRow): Promise<void> {}

/** The `write-notes` job. */
export function writeNotes({ db }: Services, job: Job, _signal: AbortSignal): Promise<void> {
  return completeJob(db, job);
}
