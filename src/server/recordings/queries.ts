import { ApiError } from '../http/errors.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';

/** One answer for a meeting that is missing and one that is someone else's (A3). */
export function meetingNotFound(): ApiError {
  return new ApiError('not_found', 'There is no such meeting.');
}

export function requireReady({ status }: RecordingRow): void {
  if (status !== 'ready') throw new ApiError('not_ready', 'This meeting has no finished transcript yet.');
}

export function findRecording(db: Database, id: string): Promise<RecordingRow | undefined> {
  return db.selectFrom('recordings').selectAll().where('id', '=', id.toLowerCase()).executeTakeFirst();
}

export function findOwnRecording(db: Database, userId: string, id: string): Promise<RecordingRow | undefined> {
  return db
    .selectFrom('recordings')
    .selectAll()
    .where('id', '=', id.toLowerCase())
    .where('owner_id', '=', userId)
    .executeTakeFirst();
}

/** The row as it is now. Fails if it was deleted since, even if its id is in use again. */
export function reloadRecording(db: Database, { id, storage_key }: RecordingRow): Promise<RecordingRow> {
  return db
    .selectFrom('recordings')
    .selectAll()
    .where('id', '=', id)
    .where('storage_key', '=', storage_key)
    .executeTakeFirstOrThrow(meetingNotFound);
}
