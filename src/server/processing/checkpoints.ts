import type { TranscribeOptions } from '../../speech/types.ts';
import type { ReadMark } from '../live/read-mark.ts';
import { type Job, whileLeased } from '../platform/jobs.ts';
import type { Database, Transaction } from '../platform/tables.ts';

/** The options that let the speech engine carry on where an earlier run stopped, and store how far this one gets. */
export async function checkpointOptions(
  db: Database,
  job: Job,
  currentMark?: () => ReadMark,
): Promise<TranscribeOptions> {
  const recording_id = job.subject;
  const stored = await db
    .selectFrom('checkpoints')
    .select('data')
    .where('recording_id', '=', recording_id)
    .orderBy('position')
    .execute();
  let position = stored.length;
  return {
    checkpoints: stored.map(({ data }) => data),
    onCheckpoint: (checkpoint) =>
      whileLeased(db, job, (tx) =>
        tx
          .insertInto('checkpoints')
          .values({ recording_id, position: position++, data: Buffer.from(checkpoint), ...currentMark?.() })
          .execute(),
      ),
  };
}

export async function removeCheckpoints(tx: Transaction, recordingId: string): Promise<void> {
  await tx.deleteFrom('checkpoints').where('recording_id', '=', recordingId).execute();
}
