import { ApiError } from '../http/errors.ts';
import { type Actor, audit } from '../platform/audit-trail.ts';
import { transcriptLocks } from '../platform/locks.ts';
import { giveWay } from '../platform/pace.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { queueImproving } from '../processing/improving.ts';
import { changeRecording } from '../recordings/change.ts';
import { findOwnRecording, HIDDEN } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { beginErasing, finishErasing } from './erase.ts';

export function setBinned(services: Services, recording: RecordingRow, isBinned: boolean, actor: Actor): Promise<void> {
  return changeRecording(services, recording, async (tx, { id, status, binned_at }) => {
    if (isBinned === (binned_at !== null)) return;
    if (isBinned && status === 'recording') {
      throw new ApiError('conflict', 'This meeting is still taking audio. Finish it, or delete it for good.');
    }
    const moved = await tx
      .updateTable('recordings')
      .set({ binned_at: isBinned ? Date.now() : null })
      .where('id', '=', id)
      .returningAll()
      .executeTakeFirstOrThrow();
    if (moved.is_improving && status === 'ready') await queueImproving(tx, moved, 'improve-transcript');
    await audit(tx, actor, isBinned ? 'meeting_binned' : 'meeting_restored', { detail: id });
  });
}

export async function emptyBin({ db, changes }: Services, ownerId: string, actor: Actor): Promise<void> {
  const binned = await db
    .selectFrom('recordings')
    .select('id')
    .where('owner_id', '=', ownerId)
    .where('binned_at', '>', HIDDEN)
    .execute();
  // One at a time, so that a full bin does not hold up uploads, and one that is restored meanwhile stays.
  for (const { id } of binned) {
    await write(db, transcriptLocks({ id, owner_id: ownerId }), async (tx) => {
      const recording = await findOwnRecording(tx, ownerId, id);
      if (recording?.binned_at) await beginErasing(tx, recording, actor);
    });
    changes.tell(ownerId, id);
    await finishErasing(db, id);
    await giveWay();
  }
}
