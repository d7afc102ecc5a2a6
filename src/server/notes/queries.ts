import type { Expression, ExpressionBuilder, Selectable, SqlBool } from 'kysely';
import { toFollowUp } from '../../formats/notes.ts';
import { type Chapter, type NoteLine, noteLineSchema } from '../../protocol/note-lines.ts';
import type { ActionFilter, ActionList, Notes, TrackedLine } from '../../protocol/notes.ts';
import type { Database, RecordingRow, Tables } from '../platform/tables.ts';
import { readableBy } from '../recordings/permissions.ts';
import { isUntitled } from '../recordings/untitled.ts';
import type { Reader } from '../recordings/visible-names.ts';
import { textAsNamed } from './names.ts';
import { presentLine } from './present.ts';
import { styleFor } from './templates.ts';

export type NotesRow = Selectable<Tables['notes']>;
type LineFilter = (row: ExpressionBuilder<Tables, 'note_lines'>) => Expression<SqlBool>;

/** A suggestion becomes a line when a user accepts it. It keeps its mark, so that this can be undone. */
export const isLine: LineFilter = (row) =>
  row.and([row('is_removed', '=', 0), row.or([row('is_suggestion', '=', 0), row('is_touched', '=', 1)])]);
const isOpenSuggestion: LineFilter = (row) => row.and({ is_suggestion: 1, is_touched: 0 });

export function findNotes(db: Database, recordingId: string): Promise<NotesRow | undefined> {
  return db.selectFrom('notes').selectAll().where('recording_id', '=', recordingId).executeTakeFirst();
}

export function chaptersOf(notes: NotesRow | undefined): Chapter[] {
  return JSON.parse(notes?.chapters ?? '[]');
}

export async function isBeingWritten(db: Database, recordingId: string): Promise<boolean> {
  const jobs = db.selectFrom('jobs').select('id').where('kind', '=', 'write-notes').where('subject', '=', recordingId);
  return (await jobs.executeTakeFirst()) !== undefined;
}

async function readTrackedLines(
  db: Database,
  recordingId: string,
  reader: Reader,
  filter = isLine,
): Promise<TrackedLine[]> {
  const rows = await db
    .selectFrom('note_lines')
    .innerJoin('recordings', 'recordings.id', 'note_lines.recording_id')
    .leftJoin('notes', 'notes.recording_id', 'recordings.id')
    .selectAll('note_lines')
    .select(['recordings.revision', 'notes.revision as noted_revision'])
    .where('recordings.id', '=', recordingId)
    .where(filter)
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

export async function readNotes(
  db: Database,
  { id, title, revision, held_at }: RecordingRow,
  userId: string,
): Promise<Notes> {
  const isWriting = await isBeingWritten(db, id);
  const notes = await findNotes(db, id);
  const isMade = notes !== undefined && notes.revision !== null;
  const settled = isMade ? 'ready' : 'none';
  const lines = await readTrackedLines(db, id, userId);
  const supported = lines.filter(({ is_unsupported }) => !is_unsupported);
  return {
    status: isWriting ? 'writing' : settled,
    model: notes?.model ?? null,
    is_stale: isMade && (notes.revision !== revision || notes.held_at !== held_at),
    error: notes?.error ?? null,
    lines,
    suggestions: await readTrackedLines(db, id, userId, isOpenSuggestion),
    chapters: chaptersOf(notes),
    follow_up: notes?.follow_up
      ? await textAsNamed(db, id, notes.follow_up, userId)
      : toFollowUp(isUntitled(title) ? null : title, supported),
    style: await styleFor(db, userId, notes),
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
    .where(isLine)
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
