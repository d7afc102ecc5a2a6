import type { TranscribeOptions } from '../../speech/index.ts';
import { type Job, whileLeased } from '../platform/jobs.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import type { ReadMark } from './read-mark.ts';

export async function findCheckpoints(db: Database, recordingId: string): Promise<Uint8Array[]> {
  const stored = await db
    .selectFrom('checkpoints')
    .select('data')
    .where('recording_id', '=', recordingId)
    .orderBy('position')
    .execute();
  return stored.map(({ data }) => data);
}

/** It goes after the last one that is there, since others may have been deleted meanwhile. */
export async function addCheckpoint(tx: Transaction, job: Job, checkpoint: Uint8Array, mark?: ReadMark): Promise<void> {
  const recording_id = job.subject;
  const { last } = await tx
    .selectFrom('checkpoints')
    .select(({ fn }) => fn.max<number | null>('position').as('last'))
    .where('recording_id', '=', recording_id)
    .executeTakeFirstOrThrow();
  const row = { recording_id, position: (last ?? -1) + 1, data: Buffer.from(checkpoint), ...mark };
  await tx.insertInto('checkpoints').values(row).execute();
}

/** The options that let the speech engine carry on where an earlier run stopped, and store how far this one gets. */
export async function checkpointOptions(
  db: Database,
  job: Job,
  currentMark?: () => ReadMark,
): Promise<TranscribeOptions> {
  return {
    checkpoints: await findCheckpoints(db, job.subject),
    onCheckpoint: (checkpoint) => whileLeased(db, job, (tx) => addCheckpoint(tx, job, checkpoint, currentMark?.())),
  };
}

export async function removeCheckpoints(tx: Transaction, recordingId: string): Promise<void> {
  await tx.deleteFrom('checkpoints').where('recording_id', '=', recordingId).execute();
}
