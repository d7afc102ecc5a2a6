import type { Generated, Selectable } from 'kysely';
import type { TrackedLine } from '../../protocol/notes.ts';
import type { Flag } from '../platform/tables.ts';

export interface NoteTables {
  notes: {
    recording_id: string;
    may_use_model: Flag;
    /** The owner's live notes go to the model too. */
    is_steered: Flag;
    /** The meeting's, when the notes were made. Null until then. */
    revision: number | null;
    held_at: number | null;
    model: string | null;
    error: string | null;
  };
  note_lines: {
    id: string;
    recording_id: string;
    kind: TrackedLine['kind'];
    text: string;
    start: number;
    /** The line as it was first made, by which it is known when it is made again. */
    first_text: string;
    first_start: number;
    owner: string | null;
    /** A second at which the owner speaks, so that the line follows when speakers are named or corrected. */
    owner_speaks: number | null;
    /** The suggested name that `owner` is short for. Only those who see a speaker of that name are given it. */
    suggested_owner: string | null;
    due: string | null;
    origin: TrackedLine['origin'];
    is_done: Generated<Flag>;
    is_removed: Generated<Flag>;
    /** A user added, changed, ticked or removed it. */
    is_touched: Generated<Flag>;
    version: Generated<number>;
  };
  /** Questions that a model is working on. They are only counted: no question is stored. */
  open_questions: { id: string; user_id: string; expires_at: number };
}

export type LineRow = Selectable<NoteTables['note_lines']>;
export type DraftLine = Pick<LineRow, 'kind' | 'text' | 'start' | 'owner' | 'owner_speaks' | 'due'> & {
  suggested_owner?: string | null;
};
