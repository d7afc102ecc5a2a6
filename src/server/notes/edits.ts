import { randomUUID } from 'node:crypto';
import type { Updateable } from 'kysely';
import { MAX_NOTE_LINES } from '../../protocol/limits.ts';
import type { LineChange, NewLine, Verdict } from '../../protocol/notes.ts';
import { ApiError } from '../http/errors.ts';
import type { RecordingRow, Tables, Transaction } from '../platform/tables.ts';
import { forgetWords, wordsTakenOut } from './outlines.ts';
import { findNotes, isLine } from './queries.ts';
import { updateNotes } from './store.ts';

type Columns = Updateable<Tables['note_lines']>;

function checkMoment({ duration }: RecordingRow, start = 0): void {
  if (start > Math.ceil(duration ?? 0))
    throw new ApiError('invalid_request', 'start: is after the end of the meeting.');
}

async function checkRoom(tx: Transaction, recordingId: string): Promise<void> {
  const lines = await tx
    .selectFrom('note_lines')
    .select('id')
    .where('recording_id', '=', recordingId)
    .where(isLine)
    .execute();
  if (lines.length >= MAX_NOTE_LINES)
    throw new ApiError('invalid_request', `Notes can have at most ${MAX_NOTE_LINES} lines.`);
}

/** A model's message tells of the lines as the model left them. The one that replaces it follows the present lines. */
async function dropFollowUp(tx: Transaction, recordingId: string): Promise<void> {
  await updateNotes(tx, recordingId, { follow_up: null });
}

export async function addLine(tx: Transaction, recording: RecordingRow, { is_done, ...line }: NewLine): Promise<void> {
  checkMoment(recording, line.start);
  const recording_id = recording.id;
  await checkRoom(tx, recording_id);
  await dropFollowUp(tx, recording_id);
  const byHand = { origin: 'user', is_touched: 1, first_text: '', first_start: line.start } as const;
  await tx
    .insertInto('note_lines')
    .values({ ...line, ...byHand, id: randomUUID(), recording_id, is_done: is_done ? 1 : 0 })
    .execute();
}

/** A live meeting's own notes may have been deleted since the model read them. */
async function mayEchoOwnNotes(tx: Transaction, { id, source }: RecordingRow): Promise<boolean> {
  if (!(await findNotes(tx, id))?.model) return false;
  const ownNote = tx.selectFrom('live_notes').select('at').where('recording_id', '=', id).limit(1);
  return source === 'live' || (await ownNote.executeTakeFirst()) !== undefined;
}

async function update(
  tx: Transaction,
  recording: RecordingRow,
  id: string,
  version: number,
  columns: Columns,
): Promise<void> {
  const line = await tx
    .selectFrom('note_lines')
    .select(['text', 'first_text'])
    .where('id', '=', id)
    .where('recording_id', '=', recording.id)
    .where('version', '=', version)
    .where('is_removed', '=', 0)
    .executeTakeFirst();
  if (!line)
    throw new ApiError('edit_conflict', 'This line was changed or removed elsewhere, so your change was not saved.');
  await tx
    .updateTable('note_lines')
    .set({ ...columns, is_touched: 1, is_suggestion: 0, version: version + 1 })
    .where('id', '=', id)
    .execute();
  if (['text', 'owner', 'due'].some((name) => name in columns)) await dropFollowUp(tx, recording.id);
  // What the owner typed for themselves may be in the model's gist too, which nobody can edit.
  if (columns.text !== undefined && line.first_text !== '' && (await mayEchoOwnNotes(tx, recording)))
    await forgetWords(tx, recording.id, wordsTakenOut(line.text, columns.text));
}

export function changeLine(
  tx: Transaction,
  recording: RecordingRow,
  id: string,
  { version, is_done, ...fields }: LineChange,
): Promise<void> {
  checkMoment(recording, fields.start);
  return update(tx, recording, id, version, {
    ...fields,
    ...(fields.text !== undefined && { origin: 'user' }),
    ...(fields.owner !== undefined && { owner_speaks: null, suggested_owner: null }),
    ...(is_done !== undefined && { is_done: is_done ? 1 : 0 }),
  });
}

/** The row stays, so that the line is not made again. */
export function removeLine(tx: Transaction, recording: RecordingRow, id: string, version: number): Promise<void> {
  return update(tx, recording, id, version, { is_removed: 1, text: '', owner: null, suggested_owner: null, due: null });
}

/** A suggestion that was accepted or dismissed counts as touched, and so is not made again. */
export async function judgeSuggestion(
  tx: Transaction,
  recording: RecordingRow,
  id: string,
  { state }: Verdict,
): Promise<void> {
  if (state === 'accepted') {
    await checkRoom(tx, recording.id);
    await dropFollowUp(tx, recording.id);
  }
  await tx
    .updateTable('note_lines')
    .set((row) => ({
      is_touched: state === 'open' ? 0 : 1,
      is_removed: state === 'dismissed' ? 1 : 0,
      version: row('version', '+', 1),
    }))
    .where('id', '=', id)
    .where('recording_id', '=', recording.id)
    .where('is_suggestion', '=', 1)
    .returning('id')
    .executeTakeFirstOrThrow(() => new ApiError('edit_conflict', 'This suggestion has been changed, or is gone.'));
}
