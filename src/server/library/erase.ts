// A long meeting has too many rows for one transaction. It is hidden at once, and then removed a slice at a time.

import { findSharedWith } from '../changes/audience.ts';
import { prunePeople } from '../people/people.ts';
import { type Actor, audit } from '../platform/audit-trail.ts';
import { isPostgres } from '../platform/database.ts';
import { cancelJobs, completeJob, enqueueJob, type Job, putOffJob } from '../platform/jobs.ts';
import { meetingLock } from '../platform/locks.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { unguarded, writeInSlices } from '../platform/transactions.ts';
import { forgetOutline } from '../processing/outline.ts';
import { changeTranscript } from '../recordings/change.ts';
import { HIDDEN } from '../recordings/queries.ts';
import type { Services } from '../services.ts';

/** The `erase-meeting` job is for when the process that works on a hidden meeting has died. */
const TAKEN_FOR_DEAD_MS = 20_000;
/** Removing a segment from SQLite's search index takes about a millisecond. On PostgreSQL, round trips are the cost. */
const SEGMENTS_A_STEP = { sqlite: 8, postgres: 1000 };
const PIECES_A_STEP = 500;

/** Has a hidden meeting erased, unless `stillAtWork` is called often or the meeting's jobs are cancelled. */
export function eraseIfLeft(tx: Transaction, recordingId: string): Promise<void> {
  return enqueueJob(tx, 'erase-meeting', recordingId, Date.now() + TAKEN_FOR_DEAD_MS);
}

/** False if that comes too late. */
export function stillAtWork(tx: Transaction, recordingId: string): Promise<boolean> {
  return putOffJob(tx, 'erase-meeting', recordingId, Date.now() + TAKEN_FOR_DEAD_MS);
}

/** From here on nobody can find the meeting, and it is sure to go. With no actor, the server is clearing up. */
export async function beginErasing(tx: Transaction, { id, owner_id }: RecordingRow, actor?: Actor): Promise<void> {
  const withoutAudio = { is_sealed: 1, is_text_only: 1 } as const;
  await tx
    .updateTable('recordings')
    .set({ binned_at: HIDDEN, ...withoutAudio })
    .where('id', '=', id)
    .execute();
  await tx.deleteFrom('speakers').where('recording_id', '=', id).execute();
  await prunePeople(tx, owner_id);
  await forgetOutline(tx, id);
  if (actor) await audit(tx, actor, 'meeting_deleted', { detail: id });
  await cancelJobs(tx, id);
  await eraseIfLeft(tx, id);
}

/** False when none were left. */
async function removeSomeRows(tx: Transaction, id: string): Promise<boolean> {
  const most = SEGMENTS_A_STEP[isPostgres(tx) ? 'postgres' : 'sqlite'];
  const segments = tx.selectFrom('segments').select('id').where('recording_id', '=', id).limit(most);
  const pieces = tx.selectFrom('pieces').select(['track', 'start']).where('recording_id', '=', id).limit(PIECES_A_STEP);
  const checkpoints = tx.selectFrom('checkpoints').select('position').where('recording_id', '=', id).limit(most);
  const deletions = [
    tx.deleteFrom('segments').where('id', 'in', segments),
    tx
      .deleteFrom('pieces')
      .where('recording_id', '=', id)
      .where((row) => row(row.refTuple('track', 'start'), 'in', pieces.$asTuple('track', 'start'))),
    tx.deleteFrom('checkpoints').where('recording_id', '=', id).where('position', 'in', checkpoints),
  ];
  for (const deletion of deletions) if ((await deletion.executeTakeFirstOrThrow()).numDeletedRows > 0n) return true;
  return false;
}

/** Removes the rows of a hidden meeting, and has its audio removed. */
export function finishErasing(db: Database, id: string, signal?: AbortSignal): Promise<void> {
  async function step(tx: Transaction): Promise<'more' | 'done'> {
    signal?.throwIfAborted();
    // Someone else may have finished it, and its id may be in use again.
    const hidden = await tx
      .selectFrom('recordings')
      .select('storage_key')
      .where('id', '=', id)
      .where('binned_at', '=', HIDDEN)
      .executeTakeFirst();
    if (!hidden) return 'done';
    if (await removeSomeRows(tx, id)) return 'more';
    await tx.deleteFrom('recordings').where('id', '=', id).execute();
    await cancelJobs(tx, id);
    await enqueueJob(tx, 'discard-blobs', hidden.storage_key);
    return 'done';
  }
  // The deletion has been decided, so a revocation does not stop it half-way.
  return unguarded(() => writeInSlices(db, [meetingLock(id)], step, (tx) => stillAtWork(tx, id)));
}

/** The `erase-meeting` job. */
export async function eraseMeeting({ db }: Services, job: Job, signal: AbortSignal): Promise<void> {
  await finishErasing(db, job.subject, signal);
  await completeJob(db, job);
}

export async function deleteRecording(services: Services, recording: RecordingRow, actor?: Actor): Promise<void> {
  const readers = await findSharedWith(services.db, recording.id);
  await changeTranscript(services, recording, (tx, current) => beginErasing(tx, current, actor));
  for (const userId of readers) services.changes.tell(userId, recording.id);
  await finishErasing(services.db, recording.id);
}
