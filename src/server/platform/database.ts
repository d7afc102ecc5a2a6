import { setTimeout as sleep } from 'node:timers/promises';
import { PostgresAdapter, sql } from 'kysely';
import { errorCode, errorMessage } from '../../system-errors.ts';
import type { Database } from './tables.ts';

/** How long SQLite's writers wait for another process. */
export const SQLITE_BUSY_MS = 5000;
const SCRUB_RETRY_MS = 50;

/** PostgreSQL cannot be reached, has become read-only or is congested. The same work may succeed in a moment. */
export class DatabaseUnavailable extends Error {
  constructor(cause: unknown) {
    super(errorMessage(cause) || errorCode(cause), { cause });
  }
}

export function isPostgres(db: Database): boolean {
  return db.getExecutor().adapter instanceof PostgresAdapter;
}

/** Slices that keep one statement under the database's limit on parameters. */
export function inBatches<Item>(items: Item[], size = 500): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

/**
 * SQLite overwrites deleted rows in its file, but its log holds their older pages until it is emptied.
 * PostgreSQL has no such thing to ask for: see docs/running/scaling.md.
 */
export async function scrubDeleted(db: Database): Promise<void> {
  if (isPostgres(db)) return;
  // Another process that is reading, such as a backup, keeps the log in use.
  for (const until = Date.now() + SQLITE_BUSY_MS; Date.now() < until; await sleep(SCRUB_RETRY_MS)) {
    const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
    if (!rows[0]?.busy) return;
  }
}
