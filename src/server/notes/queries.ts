import type { Selectable } from 'kysely';
import { type NoteLine, noteLineSchema } from '../../protocol/note-lines.ts';
import type { ActionFilter, ActionList, Notes, TrackedLine } from '../../protocol/notes.ts';
import type { Database, RecordingRow, Tables } from '../platform/tables.ts';
import { readableBy } from '../recordings/permissions.ts';
import type { Reader } from '../recordings/visible-names.ts';
import { presentLine } from './present.ts';

export function findNotes(db: Database, recordingId: string): Promise<Selectable<Tables['notes']> | undefined> {
  return db.selectFrom('notes').selectAll().where('recording_id', '=', recordingId).executeTakeFirst();
}

async function readTrackedLines(db: Database, recordingId: string, reader: Reader): Promise<TrackedLine[]> {
  const rows = await db
    .selectFrom('note_lines')
    .innerJoin('recordings', 'recordings.id', 'note_lines.recording_id')
    .leftJoin('notes', 'notes.recording_id', 'recordings.id')
    .selectAll('note_lines')
    .select(['recordings.revision', 'notes.revision as noted_revision'])
    .where('recordings.id', '=', recordingId)
    .where('is_removed', '=', 0)
    .orderBy('start')
    .orderBy('note_lines.id')
    .execute();
  const lines = await Promise.all(rows.map((row) => presentLine(db, row, reader, row.revision !== row.noted_revision)));
  return lines.filter((line) => line !== undefined);
}

/** For exports, which have no way to mark a sentence that was edited out of the transcript, and so leave it out. */
export async function readNoteLines(db: Database, recordingId: string, reader: Reader): Promise<NoteLine[]> {
  const lines = await readTrackedLines(db, recordingId, reader);
  return lines.filter(({ is_unsupported }) => !is_unsupported).map((line) => noteLineSchema.parse(line));
}

export async function readNotes(db: Database, { id, revision, held_at }: RecordingRow, reader: Reader): Promise<Notes> {
  const job = await db
    .selectFrom('jobs')
    .select('id')
    .where('kind', '=', 'write-notes')
    .where('subject', '=', id)
    .executeTakeFirst();
  const notes = await findNotes(db, id);
  const isMade = notes !== undefined && notes.revision !== null;
  const settled = isMade ? 'ready' : 'none';
  return {
    status: job ? 'writing' : settled,
    model: notes?.model ?? null,
    is_stale: isMade && (notes.revision !== revision || notes.held_at !== held_at),
    error: notes?.error ?? null,
    lines: await readTrackedLines(db, id, reader),
  };
}

/** The latest meeting's come first. */
export async function listActions(
  db: Database,
  userId: string,
  { state, limit, offset }: ActionFilter,
): Promise<ActionList> {
  const rows = await db
    .selectFrom('recordings')
    .where(readableBy(userId))
    .innerJoin('note_lines', 'note_lines.recording_id', 'recordings.id')
    .leftJoin('notes', 'notes.recording_id', 'recordings.id')
    .leftJoin('shares as own_share', (join) =>
      join.onRef('own_share.recording_id', '=', 'recordings.id').on('own_share.user_id', '=', userId),
    )
    .selectAll('note_lines')
    .select([
      'title',
      'owner_id',
      'own_share.role',
      'recordings.held_at',
      'recordings.revision',
      'notes.revision as noted_revision',
    ])
    .where('kind', '=', 'action')
    .where('is_removed', '=', 0)
    .where('is_done', '=', state === 'done' ? 1 : 0)
    .orderBy('recordings.held_at', 'desc')
    .orderBy('recordings.id')
    .orderBy('start')
    .orderBy('note_lines.id')
    .limit(limit + 1)
    .offset(offset)
    .execute();
  const items: ActionList['items'] = [];
  for (const row of rows.slice(0, limit)) {
    const line = await presentLine(db, row, userId, row.revision !== row.noted_revision);
    const meeting = { recording_id: row.recording_id, title: row.title, held_at: new Date(row.held_at).toISOString() };
    if (line) items.push({ ...line, ...meeting, can_edit: row.owner_id === userId || row.role === 'editor' });
  }
  return { items, next_offset: rows.length > limit ? offset + limit : null };
}
