import type { FastifyRequest } from 'fastify';
import { OTHER_LANGUAGE_ADVICE } from '../../protocol/model-names.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { findOriginals } from './duplicates.ts';
import { reloadRecording } from './queries.ts';
import { isUntitled } from './untitled.ts';
import { visibleName, withShownNames } from './visible-names.ts';

type Relations = Pick<
  Recording,
  'speakers' | 'tags' | 'role' | 'owner' | 'is_shared' | 'duplicate_of' | 'gist' | 'suggested_title'
>;

function audioTypeOf({ audio_key, source, is_text_only }: RecordingRow): Recording['audio_type'] {
  if (is_text_only) return null;
  if (audio_key) return 'audio/ogg';
  return source === 'live' ? 'audio/wav' : null;
}

/** Only `warning` is a reason to keep an upload, so the others are stored apart. */
function warningOf({ transcript_warning, warning, is_other_language }: RecordingRow): string | null {
  return [transcript_warning, warning, is_other_language && OTHER_LANGUAGE_ADVICE].filter(Boolean).join(' ') || null;
}

function present(row: RecordingRow, relations: Relations): Recording {
  const audio_type = audioTypeOf(row);
  const is_improving = row.status === 'ready' && row.is_improving === 1;
  const isAtWork = row.status === 'processing' || is_improving;
  return {
    ...row,
    ...relations,
    created_at: new Date(row.created_at).toISOString(),
    held_at: new Date(row.held_at).toISOString(),
    binned_at: row.binned_at === null ? null : new Date(row.binned_at).toISOString(),
    warning: warningOf(row),
    is_other_language: row.is_other_language === 1,
    is_improving,
    progress: isAtWork ? { fraction: row.progress, seconds_left: row.seconds_left } : null,
    takes_audio: row.is_sealed === 0,
    shared_microphone: row.shared_microphone === 1,
    is_count_doubtful: row.count_doubt === 'open',
    can_regroup: row.voice_model !== null,
    is_text_only: row.is_text_only === 1,
    is_transcript_imported: row.is_transcript_imported === 1,
    has_audio: audio_type !== null,
    audio_type,
  };
}

/** Gives a function that says what belongs to each of these recordings, as one user may see it. */
async function findRelations(
  db: Database,
  rows: RecordingRow[],
  userId: string,
): Promise<(row: RecordingRow) => Relations> {
  const ids = rows.map(({ id }) => id);
  const ownerIds = [...new Set(rows.map(({ owner_id }) => owner_id))];
  const speakers = await db
    .selectFrom('speakers')
    .select(['recording_id', 'id', 'name', 'person_id', 'suggested_name', 'seconds'])
    .where('recording_id', 'in', ids)
    .orderBy('id')
    .execute();
  const tags = await db.selectFrom('tags').selectAll().where('recording_id', 'in', ids).orderBy('tag').execute();
  const shares = await db.selectFrom('shares').selectAll().where('recording_id', 'in', ids).execute();
  const owners = await db.selectFrom('users').select(['id', 'username']).where('id', 'in', ownerIds).execute();
  const outlines = await db
    .selectFrom('notes')
    .select(['recording_id', 'gist', 'suggested_title'])
    .where('recording_id', 'in', ids)
    .execute();
  const originalOf = await findOriginals(db, rows, userId);

  return (row) => {
    const { id, owner_id } = row;
    const isOwn = owner_id === userId;
    const belongs = ({ recording_id }: { recording_id: string }): boolean => recording_id === id;
    const role = isOwn
      ? 'owner'
      : (shares.find((share) => belongs(share) && share.user_id === userId)?.role ?? 'viewer');
    const { gist = null, suggested_title = null } = outlines.find(belongs) ?? {};
    const itsSpeakers = speakers.filter(belongs);
    const named = itsSpeakers.map((speaker) => ({ ...speaker, shown: visibleName(speaker, isOwn).name }));
    return {
      gist: gist && withShownNames(gist, named),
      suggested_title:
        role !== 'viewer' && isUntitled(row.title) && suggested_title !== row.title ? suggested_title : null,
      speakers: itsSpeakers.map((speaker) => ({
        id: speaker.id,
        ...visibleName(speaker, isOwn),
        person_id: isOwn ? speaker.person_id : null,
        talk_seconds: speaker.seconds,
      })),
      tags: tags.filter(belongs).map(({ tag }) => tag),
      role,
      owner: owners.find((owner) => owner.id === owner_id)?.username ?? '',
      is_shared: shares.some(belongs),
      duplicate_of: originalOf(row),
    };
  };
}

export async function presentRecordings(db: Database, rows: RecordingRow[], userId: string): Promise<Recording[]> {
  if (rows.length === 0) return [];
  const relationsOf = await findRelations(db, rows, userId);
  return rows.map((row) => present(row, relationsOf(row)));
}

/** A recording as it is now, in the shape that the API gives to this caller. It is the route's own unless named. */
export async function presentRecording(
  db: Database,
  request: FastifyRequest,
  before = recordingOf(request),
): Promise<Recording> {
  const row = await reloadRecording(db, before);
  return present(row, (await findRelations(db, [row], callerOf(request).user.id))(row));
}
