// An import in one request cannot be resumed. So it begins with a job that removes it, and puts that off while it lives.
import { setTimeout as sleep } from 'node:timers/promises';
import { beginErasing, finishErasing } from '../library/erase.ts';
import { completeJob, enqueueJob, type Job, newLeaseEnd, RENEW_EVERY_MS } from '../platform/jobs.ts';
import { transcriptLocks } from '../platform/locks.ts';
import { type Repetition, repeat } from '../platform/repeat.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { unguarded, write } from '../platform/transactions.ts';
import { findRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';

export async function beginImport(tx: Transaction, { id }: RecordingRow): Promise<void> {
  // Otherwise its first piece would cancel the job.
  await tx.updateTable('recordings').set({ source: 'file' }).where('id', '=', id).execute();
  await enqueueJob(tx, 'clear-import', id, newLeaseEnd(tx));
}

/** Puts the job off again and again, and takes it back from a worker that has begun it. */
export function keepImportAlive({ db, log }: Services, { id }: RecordingRow): Repetition {
  const putOff = (): Promise<void> =>
    write(db, [], async (tx) => {
      await tx
        .updateTable('jobs')
        .set({ lease: null, leased_until: newLeaseEnd(db) })
        .where('kind', '=', 'clear-import')
        .where('subject', '=', id)
        .execute();
    });
  return unguarded(() =>
    repeat(RENEW_EVERY_MS, putOff, (error) => log.warn({ err: error }, 'An import could not show that it goes on')),
  );
}

/** The `clear-import` job: removes an import that has shown no sign of life. Finishing an import cancels it. */
export async function clearImport({ db, log, changes }: Services, job: Job, signal: AbortSignal): Promise<void> {
  // After an outage of the database the job is due even if the import lives, which gets this long to say so.
  await sleep(newLeaseEnd(db) - Date.now(), undefined, { signal });
  const recording = await findRecording(db, job.subject);
  if (!recording) return completeJob(db, job);
  await completeJob(
    db,
    job,
    async (tx) => {
      await beginErasing(tx, recording);
      log.info({ recording: recording.id }, 'An import that was cut off has been removed');
    },
    transcriptLocks(recording),
  );
  changes.announce(recording);
  await finishErasing(db, recording.id, signal);
}
