import { type Expression, type SqlBool, sql } from 'kysely';
import { betweenSlices } from '../platform/pace.ts';
import type { Database } from '../platform/tables.ts';

/** Reading this many segments takes a few milliseconds. */
export const PAGE_SEGMENTS = 500;

/** Where the next page of segments begins, in the order of `start` and then `id`. */
export function after(last?: { start: number; id: number }): Expression<SqlBool> {
  return last ? sql`(segments.start, segments.id) > (${last.start}, ${last.id})` : sql`true`;
}

/** Calls `read` for one page after another, with the last row of the page before. */
export async function* inPages<Row>(db: Database, read: (last?: Row) => Promise<Row[]>): AsyncGenerator<Row[]> {
  for (let page = await read(); page.length > 0; page = await read(page.at(-1))) {
    yield page;
    if (page.length < PAGE_SEGMENTS) return;
    await betweenSlices(db);
  }
}
