import { randomUUID } from 'node:crypto';
import type { Updateable } from 'kysely';
import { MAX_NOTE_LINES } from '../../protocol/limits.ts';
import type { LineChange, NewLine } from '../../protocol/notes.ts';
import { ApiError } from '../http/errors.ts';
import type { RecordingRow, Tables, Transaction } from '../platform/tables.ts';

type Columns = Updateable<Tables['note_lines']>;

function checkMoment({ duration }: RecordingRow, start = 0): void {
  if (start > Math.ceil(duration ?? 0))
    throw new ApiError('invalid_request', 'start: is after the end of the meeting.');
}

export async function addLine(tx: Transaction, recording: RecordingRow, { is_done, ...line }: NewLine): Promise<void> {
  checkMoment(recording, line.start);
  const recording_id = recording.id;
  const lines = await tx
    .selectFrom('note_lines')
    .select('id')
    .where('recording_id', '=', recording_id)
    .where('is_removed', '=', 0)
    .execute();
  if (lines.length >= MAX_NOTE_LINES)
    throw new ApiError('invalid_request', `Notes can have at most ${MAX_NOTE_LINES} lines.`);
  const byHand = { origin: 'user', is_touched: 1, first_text: '', first_start: line.start } as const;
  await tx
    .insertInto('note_lines')
    .values({ ...line, ...byHand, id: randomUUID(), recording_id, is_done: is_done ? 1 : 0 })
    .execute();
}

async function update(
  tx: Transaction,
  recording: RecordingRow,
  id: string,
  version: number,
  columns: Columns,
): Promise<void> {
  const { numUpdatedRows } = await tx
    .updateTable('note_lines')
    .set({ ...columns, is_touched: 1, version: version + 1 })
    .where('id', '=', id)
    .where('recording_id', '=', recording.id)
    .where('version', '=', version)
    .where('is_removed', '=', 0)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0n) return;
  throw new ApiError('edit_conflict', 'This line was changed or removed elsewhere, so your change was not saved.');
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
