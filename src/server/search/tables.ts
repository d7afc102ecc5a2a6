import type { Generated } from 'kysely';

export interface SearchTables {
  /** The folded words of a segment or, with no segment, of the title. Triggers keep `search_index` in step. */
  search_entries: { id: Generated<number>; recording_id: string; segment_id: number | null; words: string };
}
