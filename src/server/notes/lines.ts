import type { LineRow } from '../platform/tables.ts';

export type DraftLine = Pick<LineRow, 'kind' | 'text' | 'start' | 'owner' | 'owner_speaks' | 'due'> & {
  suggested_owner?: string | null;
};
