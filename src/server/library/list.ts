import type { RecordingFilter } from '../../protocol/recordings.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { readableBy } from '../recordings/permissions.ts';
import { HIDDEN } from '../recordings/queries.ts';

/** Newest first. A cursor is the time and id of the last row of the page before. */
export async function listRecordings(
  db: Database,
  userId: string,
  { cursor, limit, scope, tag, order }: RecordingFilter,
): Promise<{ rows: RecordingRow[]; nextCursor: string | null }> {
  const column = order === 'added' ? 'created_at' : 'held_at';
  let query = db.selectFrom('recordings').selectAll();
  query = scope === 'bin' ? query.where('binned_at', '>', HIDDEN) : query.where(readableBy(userId));
  if (scope !== 'all') query = query.where('owner_id', scope === 'shared' ? '!=' : '=', userId);
  if (tag) query = query.where('id', 'in', db.selectFrom('tags').select('recording_id').where('tag', '=', tag));
  if (cursor) {
    const [time = '', id = ''] = cursor.split('_');
    query = query.where((row) => row(row.refTuple(column, 'id'), '<', row.tuple(Number(time), id)));
  }
  const found = await query
    .orderBy(column, 'desc')
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute();
  const rows = found.slice(0, limit);
  const last = rows.at(-1);
  return { rows, nextCursor: last && found.length > limit ? `${last[column]}_${last.id}` : null };
}
