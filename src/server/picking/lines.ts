import type { LineRow } from '../platform/tables.ts';

export type DraftLine = Pick<LineRow, 'kind' | 'text' | 'start' | 'owner' | 'owner_speaks' | 'due'> &
  Partial<Pick<LineRow, 'suggested_owner' | 'is_suggestion'>>;

/** A meeting's notes before they are stored, whether they were picked or a model wrote them. */
export interface DraftNotes {
  lines: DraftLine[];
  gist: string | null;
  title: string | null;
}
