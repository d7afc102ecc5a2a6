import { sql } from 'kysely';
import { ApiError } from '../http/errors.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';

/** The `binned_at` of a meeting that is half imported or half erased. As in the bin, nobody reads it; nor is it listed there. */
export const HIDDEN = 0;

/** One answer for a meeting that is missing and one that is someone else's (A3). */
export function meetingNotFound(): ApiError {
  return new ApiError('not_found', 'There is no such meeting.');
}

export function requireReady({ status }: RecordingRow): void {
  if (status !== 'ready') throw new ApiError('not_ready', 'This meeting has no finished transcript yet.');
}

/** Written out, because it runs several times for each second of live audio, and costs less to run than to build. */
export async function findRecording(db: Database, id: string): Promise<RecordingRow | undefined> {
  const { rows } = await sql<RecordingRow>`select * from recordings where id = ${id.toLowerCase()}`.execute(db);
  return rows.find(({ binned_at }) => binned_at !== HIDDEN);
}

export async function findOwnRecording(db: Database, userId: string, id: string): Promise<RecordingRow | undefined> {
  const recording = await findRecording(db, id);
  return recording?.owner_id === userId ? recording : undefined;
}

/** Fails if the meeting was deleted between the two readings, even if its id is in use again. */
export function stillTheSame(now: RecordingRow | undefined, before: RecordingRow): RecordingRow {
  if (now?.storage_key !== before.storage_key) throw meetingNotFound();
  return now;
}

/** The row as it is now. */
export async function reloadRecording(db: Database, before: RecordingRow): Promise<RecordingRow> {
  return stillTheSame(await findRecording(db, before.id), before);
}
