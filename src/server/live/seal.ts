import { setImmediate } from 'node:timers/promises';
import { SEALED_AFTER_DAYS } from '../../protocol/limits.ts';
import { asSealed } from '../pieces/finish.ts';
import { enqueueJob } from '../platform/jobs.ts';
import { meetingLock } from '../platform/locks.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { MAX_ATTEMPTS } from '../processing/compact.ts';
import { IMPROVING_JOBS } from '../processing/improving.ts';
import { AT_REST } from '../recordings/states.ts';
import type { Services } from '../services.ts';

const DAY_MS = 24 * 60 * 60 * 1000;

/** Live meetings that are still kept as samples, and have had no audio for days. Failed and binned ones count too. */
function findQuiet(db: Database, onlyId?: string): Promise<RecordingRow[]> {
  return db
    .selectFrom('recordings')
    .selectAll()
    .where('source', '=', 'live')
    .where('audio_key', 'is', null)
    .where('is_text_only', '=', 0)
    .where('status', 'in', AT_REST)
    .where('copy_attempts', '<', MAX_ATTEMPTS)
    .where(
      'id',
      'not in',
      db
        .selectFrom('jobs')
        .select('subject')
        .where('kind', 'in', ['compact-live', ...IMPROVING_JOBS]),
    )
    .where(
      ({ selectFrom }) =>
        selectFrom('tracks')
          .select(({ fn }) => fn.max('last_piece_at').as('at'))
          .whereRef('recording_id', '=', 'recordings.id'),
      '<',
      Date.now() - SEALED_AFTER_DAYS * DAY_MS,
    )
    .$if(onlyId !== undefined, (query) => query.where('id', '=', onlyId ?? ''))
    .execute();
}

async function seal(tx: Transaction, recording: RecordingRow): Promise<void> {
  await tx.updateTable('recordings').set(asSealed(recording)).where('id', '=', recording.id).execute();
  await enqueueJob(tx, 'compact-live', recording.id);
}

/** A piece is stored under the same lock: it either keeps the meeting open, or is refused and stays with its sender. */
export async function sealQuietMeetings({ db, changes }: Services): Promise<void> {
  for (const recording of await findQuiet(db)) {
    await write(db, [meetingLock(recording.id)], async (tx) => {
      const [stillQuiet] = await findQuiet(tx, recording.id);
      if (stillQuiet) await seal(tx, stillQuiet);
    });
    changes.announce(recording);
    await setImmediate();
  }
}
