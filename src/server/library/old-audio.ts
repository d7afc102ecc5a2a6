import { setImmediate } from 'node:timers/promises';
import { sql } from 'kysely';
import { asSealed } from '../pieces/finish.ts';
import { audit } from '../platform/audit-trail.ts';
import { enqueueJob } from '../platform/jobs.ts';
import { accountLock, meetingLock, shared } from '../platform/locks.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { removeCheckpoints } from '../processing/checkpoints.ts';
import { stopImproving } from '../processing/improving.ts';
import type { Services } from '../services.ts';

const DAY_MS = 24 * 60 * 60 * 1000;

/** A meeting that failed keeps its audio, since that is all there is of it. */
function findOverdue(db: Database, onlyId?: string): Promise<RecordingRow | undefined> {
  return db
    .selectFrom('recordings')
    .innerJoin('users', 'users.id', 'owner_id')
    .selectAll('recordings')
    .where('status', '=', 'ready')
    .where('is_text_only', '=', 0)
    .where('audio_days', 'is not', null)
    .where(
      sql<number>`coalesce(audio_added_at, recordings.created_at)`,
      '<',
      sql<number>`${Date.now()} - cast(audio_days as bigint) * ${DAY_MS}`,
    )
    .where('recordings.id', 'not in', db.selectFrom('jobs').select('subject').where('kind', '=', 'compact-live'))
    .$if(onlyId !== undefined, (query) => query.where('recordings.id', '=', onlyId ?? ''))
    .limit(1)
    .executeTakeFirst();
}

async function deleteAudio(tx: Transaction, recording: RecordingRow): Promise<void> {
  const { id, owner_id, storage_key } = recording;
  await stopImproving(tx, recording);
  await tx
    .updateTable('recordings')
    .set({ ...asSealed(recording), is_text_only: 1, audio_key: null, audio_size: null })
    .where('id', '=', id)
    .execute();
  await tx.deleteFrom('pieces').where('recording_id', '=', id).execute();
  await tx.deleteFrom('tracks').where('recording_id', '=', id).execute();
  await removeCheckpoints(tx, id);
  await enqueueJob(tx, 'discard-blobs', storage_key);
  await audit(tx, { userId: owner_id, address: null }, 'audio_deleted', { detail: id });
}

/** Applies each user's rule for old audio. Transcripts stay. */
export async function deleteOldAudio({ db, changes }: Services): Promise<void> {
  while (true) {
    const recording = await findOverdue(db);
    if (!recording) return;
    await write(db, [meetingLock(recording.id), shared(accountLock(recording.owner_id))], async (tx) => {
      const stillOverdue = await findOverdue(tx, recording.id);
      if (stillOverdue) await deleteAudio(tx, stillOverdue);
    });
    changes.announce(recording);
    await setImmediate();
  }
}
