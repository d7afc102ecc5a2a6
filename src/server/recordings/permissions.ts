import type { Expression, ExpressionBuilder, SqlBool } from 'kysely';
import type { MeetingRole } from '../../protocol/sharing.ts';
import type { Database, RecordingRow, Tables } from '../platform/tables.ts';

/** The meetings that a user may read, for `where` (A3). Nobody reads one that is in the bin. */
export function readableBy(userId: string): (row: ExpressionBuilder<Tables, 'recordings'>) => Expression<SqlBool> {
  return (row) =>
    row.and([
      row('recordings.binned_at', 'is', null),
      row.or([
        row('recordings.owner_id', '=', userId),
        row(
          'recordings.id',
          'in',
          row.selectFrom('shares').select('shares.recording_id').where('user_id', '=', userId),
        ),
      ]),
    ]);
}

/** Undefined for a user who has nothing to do with the meeting. */
export async function roleIn(db: Database, recording: RecordingRow, userId: string): Promise<MeetingRole | undefined> {
  if (recording.owner_id === userId) return 'owner';
  const share = await db
    .selectFrom('shares')
    .select('role')
    .where('recording_id', '=', recording.id)
    .where('user_id', '=', userId)
    .executeTakeFirst();
  return share?.role;
}

export async function mayRead(db: Database, recordingId: string, userId: string): Promise<boolean> {
  const query = db.selectFrom('recordings').select('id').where('id', '=', recordingId).where(readableBy(userId));
  return (await query.executeTakeFirst()) !== undefined;
}
