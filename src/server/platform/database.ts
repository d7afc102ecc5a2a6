import { PostgresAdapter, sql } from 'kysely';
import { errorCode, errorMessage } from '../../system-errors.ts';
import type { Database } from './tables.ts';

/** PostgreSQL ends a transaction that holds a lock and pauses for longer, so a frozen process cannot stall the others. */
export const LONGEST_PAUSE_MS = 15_000;

/** PostgreSQL cannot be reached, or has ended the connection. The same work may succeed in a moment. */
export class DatabaseAway extends Error {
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
 * PostgreSQL has no such thing to ask for: see docs/scaling.md.
 */
export async function scrubDeleted(db: Database): Promise<void> {
  if (!isPostgres(db)) await sql`pragma wal_checkpoint(truncate)`.execute(db);
}

/** Runs `work`, which may use the database, while no other server holds any of these names. SQLite has one server. */
export function holdingNames<Result>(db: Database, names: string[], work: () => Promise<Result>): Promise<Result> {
  if (!isPostgres(db)) return work();
  return db
    .transaction()
    .setAccessMode('read only')
    .execute(async (holder) => {
      await sql`set local idle_in_transaction_session_timeout = ${sql.lit(LONGEST_PAUSE_MS)}`.execute(holder);
      for (const name of [...names].sort())
        await sql`select pg_advisory_xact_lock(1, hashtext(${name}))`.execute(holder);
      return work();
    });
}
