import { sql } from 'kysely';
import type { Database } from './tables.ts';

/** Slices that keep one statement under the database's limit on parameters. */
export function inBatches<Item>(items: Item[], size = 500): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

/** Deleted rows are overwritten in the database file, but the log holds their older pages until it is emptied. */
export async function scrubDeleted(db: Database): Promise<void> {
  await sql`pragma wal_checkpoint(truncate)`.execute(db);
}
