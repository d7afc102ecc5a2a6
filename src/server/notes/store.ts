import { randomUUID } from 'node:crypto';
import { MAX_NOTE_LINES } from '../../protocol/limits.ts';
import { bestOf, overlap, wordSet } from '../picking/likeness.ts';
import type { DraftLine } from '../picking/lines.ts';
import type { LineRow, Transaction } from '../platform/tables.ts';
import type { NotesRow } from './queries.ts';

export type SourcedLine = DraftLine & Pick<LineRow, 'origin'>;

const SAME_MOMENT_SECONDS = 1;
const NEAR_SECONDS = 30;

/** The drafts that are not just another go at a line that a user has added, changed or removed. */
function unclaimed(drafts: SourcedLine[], touched: LineRow[]): SourcedLine[] {
  let left = drafts.map((draft) => ({ draft, words: wordSet(draft.text) }));
  for (const line of touched) {
    const wordings = [wordSet(line.first_text), wordSet(line.text)];
    const twin = bestOf(left, 0.7, ({ draft, words }) => {
      const likeness = Math.max(...wordings.map((wording) => overlap(wording, words)));
      if (draft.kind !== line.kind) return likeness - 0.25;
      const apart = Math.abs(draft.start - line.first_start);
      // A model words the same point anew each time, but cites the same place.
      if (apart < SAME_MOMENT_SECONDS && line.first_text !== '') return likeness + 0.7;
      return likeness + (apart < NEAR_SECONDS ? 0.25 : 0);
    });
    left = left.filter((candidate) => candidate !== twin);
  }
  return left.map(({ draft }) => draft);
}

/** Replaces the lines that no user has touched. One that comes out the same keeps its id, for whoever is editing it. */
export async function storeDrafts(tx: Transaction, recording_id: string, drafts: SourcedLine[]): Promise<void> {
  const earlier = await tx.selectFrom('note_lines').selectAll().where('recording_id', '=', recording_id).execute();
  const touched = earlier.filter(({ is_touched }) => is_touched);
  const keyOf = ({ kind, start, text }: DraftLine): string => `${kind} ${start} ${text}`;
  const ids = new Map(earlier.filter(({ is_touched }) => !is_touched).map((line) => [keyOf(line), line.id]));
  const distinct = new Map(unclaimed(drafts, touched).map((draft) => [keyOf(draft), draft]));
  const rows = [...distinct].slice(0, MAX_NOTE_LINES).map(([key, draft]) => ({
    ...draft,
    id: ids.get(key) ?? randomUUID(),
    recording_id,
    is_suggestion: draft.is_suggestion ?? 0,
    first_text: draft.text,
    first_start: draft.start,
  }));
  await tx.deleteFrom('note_lines').where('recording_id', '=', recording_id).where('is_touched', '=', 0).execute();
  if (rows.length > 0) await tx.insertInto('note_lines').values(rows).execute();
}

export async function updateNotes(tx: Transaction, recordingId: string, columns: Partial<NotesRow>): Promise<void> {
  await tx.updateTable('notes').set(columns).where('recording_id', '=', recordingId).execute();
}
