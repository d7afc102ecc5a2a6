// The state of a meeting that stays ready while the active model makes it a better transcript.

import { enqueueJob } from '../platform/jobs.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { NO_ERROR } from '../recordings/states.ts';
import { removeCheckpoints } from './checkpoints.ts';
import { queueCompaction } from './compact.ts';
import { forgetOutline, noteOutline } from './outline.ts';

/** For a meeting that a stand-in has just followed, and for an earlier one. */
export const IMPROVING_JOBS = ['improve-transcript', 'redo-transcript'] as const;
export type ImprovingJob = (typeof IMPROVING_JOBS)[number];

async function cancelImprovingJobs(tx: Transaction, recordingId: string): Promise<void> {
  await tx.deleteFrom('jobs').where('subject', '=', recordingId).where('kind', 'in', IMPROVING_JOBS).execute();
}

/** In the bin it waits, so that audio which was thrown away goes to no endpoint. */
export async function queueImproving(tx: Transaction, recording: RecordingRow, kind: ImprovingJob): Promise<void> {
  if (recording.binned_at === null) return enqueueJob(tx, kind, recording.id);
  await cancelImprovingJobs(tx, recording.id);
  await queueCompaction(tx, recording);
}

export async function beginImproving(tx: Transaction, recording: RecordingRow, kind: ImprovingJob): Promise<void> {
  const { id } = recording;
  await tx
    .updateTable('recordings')
    .set({ ...NO_ERROR, is_improving: 1, progress: null, seconds_left: null })
    .where('id', '=', id)
    .execute();
  // A live job's checkpoints must not be mixed with these, which late audio cannot be checked against.
  await removeCheckpoints(tx, id);
  await noteOutline(tx, id);
  await queueImproving(tx, recording, kind);
}

/** Ends it however far it has come. Unless the audio is to be read again, the caller queues compaction. */
export async function stopImproving(tx: Transaction, { id, is_improving }: RecordingRow): Promise<void> {
  if (!is_improving) return;
  await tx.updateTable('recordings').set({ is_improving: 0 }).where('id', '=', id).execute();
  await cancelImprovingJobs(tx, id);
  await removeCheckpoints(tx, id);
  await forgetOutline(tx, id);
}
