import type { Recording } from '../../protocol/recordings.ts';
import type { Speaker } from '../../protocol/transcripts.ts';
import { ApiError } from '../http/errors.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';

/** One answer for a meeting that is missing and one that is someone else's (A3). */
export function meetingNotFound(): ApiError {
  return new ApiError('not_found', 'There is no such meeting.');
}

export function requireReady({ status }: RecordingRow): void {
  if (status !== 'ready') throw new ApiError('not_ready', 'This meeting has no finished transcript yet.');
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

/** Newest first. A cursor is the time and id of the last row of the page before. */
export async function listOwnRecordings(
  db: Database,
  userId: string,
  { cursor, limit }: { cursor?: string; limit: number },
): Promise<{ rows: RecordingRow[]; nextCursor: string | null }> {
  let query = db.selectFrom('recordings').selectAll().where('owner_id', '=', userId);
  if (cursor) {
    const [time = '', id = ''] = cursor.split('_');
    query = query.where((row) => row(row.refTuple('created_at', 'id'), '<', row.tuple(Number(time), id)));
  }
  const found = await query
    .orderBy('created_at', 'desc')
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute();
  const rows = found.slice(0, limit);
  const last = rows.at(-1);
  return { rows, nextCursor: last && found.length > limit ? `${last.created_at}_${last.id}` : null };
}

function present(row: RecordingRow, speakers: Recording['speakers']): Recording {
  const uncompacted = row.source === 'live' ? 'audio/wav' : null;
  const audio_type = row.audio_key ? 'audio/ogg' : uncompacted;
  return {
    ...row,
    created_at: new Date(row.created_at).toISOString(),
    progress: row.status === 'processing' ? { fraction: row.progress, seconds_left: row.seconds_left } : null,
    takes_audio: row.is_sealed === 0,
    shared_microphone: row.shared_microphone === 1,
    can_regroup: row.voice_model !== null,
    has_audio: audio_type !== null,
    audio_type,
    speakers,
  };
}

async function findSpeakers(db: Database, rows: RecordingRow[]): Promise<(Speaker & { recording_id: string })[]> {
  const ids = rows.map(({ id }) => id);
  const speakers = await db
    .selectFrom('speakers')
    .select(['recording_id', 'id', 'name', 'person_id', 'is_suggested', 'seconds as talk_seconds'])
    .where('recording_id', 'in', ids)
    .orderBy('id')
    .execute();
  return speakers.map((speaker) => ({ ...speaker, is_suggested: speaker.is_suggested === 1 }));
}

export async function presentRecordings(db: Database, rows: RecordingRow[]): Promise<Recording[]> {
  const speakers = rows.length > 0 ? await findSpeakers(db, rows) : [];
  return rows.map((row) =>
    present(
      row,
      speakers.filter(({ recording_id }) => recording_id === row.id),
    ),
  );
}

/** The recording as it is now, in the shape that the API gives. */
export async function presentRecording(db: Database, row: RecordingRow): Promise<Recording> {
  return present(await reloadRecording(db, row), await findSpeakers(db, [row]));
}
