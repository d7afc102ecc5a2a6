import type { SelectQueryBuilder } from 'kysely';
import { ApiError } from '../http/errors.ts';
import type { Database, RecordingRow, Tables } from '../platform/tables.ts';

/** The `binned_at` of a meeting that is half imported or half erased. As in the bin, nobody reads it; nor is it listed there. */
export const HIDDEN = 0;

/** One answer for a meeting that is missing and one that is someone else's (A3). */
export function meetingNotFound(): ApiError {
  return new ApiError('not_found', 'There is no such meeting.');
}

export function requireReady({ status }: RecordingRow): void {
  if (status !== 'ready') throw new ApiError('not_ready', 'This meeting has no finished transcript yet.');
}

function recordingWith(db: Database, id: string): SelectQueryBuilder<Tables, 'recordings', RecordingRow> {
  return db
    .selectFrom('recordings')
    .selectAll()
    .where('id', '=', id.toLowerCase())
    .where('binned_at', 'is distinct from', HIDDEN);
}

export function findRecording(db: Database, id: string): Promise<RecordingRow | undefined> {
  return recordingWith(db, id).executeTakeFirst();
}

export function findOwnRecording(db: Database, userId: string, id: string): Promise<RecordingRow | undefined> {
  return recordingWith(db, id).where('owner_id', '=', userId).executeTakeFirst();
}

/** The row as it is now. Fails if it was deleted since, even if its id is in use again. */
export function reloadRecording(db: Database, { id, storage_key }: RecordingRow): Promise<RecordingRow> {
  return recordingWith(db, id).where('storage_key', '=', storage_key).executeTakeFirstOrThrow(meetingNotFound);
}
