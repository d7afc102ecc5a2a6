// All that search knows of SQLite's full-text index. Triggers keep that in step with `search_entries`.

import { sql } from 'kysely';
import type { Database } from '../platform/tables.ts';
import type { Term } from './terms.ts';

/** Folded words hold only letters and digits, so they cannot break out of the quotes. */
function toFtsQuery(terms: Term[]): string {
  return terms.map(({ words, isPrefix }) => `"${words.join(' ')}"${isPrefix ? '*' : ''}`).join(' ');
}

/** The ids of the entries that hold all the terms, for each of these meetings that has any, in the order given. */
export async function lookUp(db: Database, terms: Term[], meetingIds: string[]): Promise<number[][]> {
  const { rows } = await sql<{ recording_id: string; ids: string }>`
    select recording_id, ids from (
      select rowid >> 32 as id, json_group_array(rowid & 0xffffffff) as ids
      from search_index where search_index match ${toFtsQuery(terms)} group by 1
    ) cross join search_keys using (id)`.execute(db);
  const found = new Map(rows.map(({ recording_id, ids }) => [recording_id, ids]));
  return meetingIds.filter((id) => found.has(id)).map((id): number[] => JSON.parse(found.get(id) ?? '[]'));
}
