import { sql } from 'kysely';
import { isInitialised } from '../accounts/setup.ts';
import type { DataKey } from '../platform/data-key.ts';
import { EVERYTHING } from '../platform/locks.ts';
import { withApplicationName } from '../platform/postgres/client-config.ts';
import { connectPostgres } from '../platform/postgres/connect.ts';
import { advanceIds, refuseNewer } from '../platform/postgres/migrate.ts';
import { openPostgresForRestore, writeKeyCheck } from '../platform/postgres/open.ts';
import type { Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Row } from './format.ts';
import { sqlitePages, tablesInOrder } from './snapshot.ts';
import type { DatabaseUse } from './target.ts';

const named = (url: string): string => withApplicationName(url, 'subrosa-restore');

export async function postgresUse(url: string): Promise<DatabaseUse> {
  const db = await connectPostgres(named(url));
  try {
    if ((await refuseNewer(db)) === 0) return 'empty';
    if (await isInitialised(db)) {
      const last = await db
        .selectFrom('audit_events')
        .select('action')
        .orderBy('id', 'desc')
        .limit(1)
        .executeTakeFirst();
      return last?.action === 'backup_restored' ? 'restored' : 'set-up';
    }
    const { rows } = await sql`
      select from pg_stat_activity where datname = current_database() and application_name ~ '^subrosa( |$)'`.execute(
      db,
    );
    return rows.length > 0 ? 'in-use' : 'empty';
  } finally {
    await db.destroy();
  }
}

/** A server that was started but never set up leaves settings and refused requests. */
async function clearLeftovers(tx: Transaction): Promise<void> {
  if (await isInitialised(tx)) throw new Error('The database of DATABASE_URL was set up during the restore.');
  await sql`alter table audit_events disable trigger user`.execute(tx);
  for (const table of tablesInOrder().reverse()) await sql`delete from ${sql.table(table)}`.execute(tx);
  await sql`alter table audit_events enable trigger user`.execute(tx);
}

/** One transaction copies all the rows of the SQLite database in `folder`. */
export async function copyToPostgres(folder: string, dataKey: DataKey, url: string): Promise<void> {
  const db = await openPostgresForRestore(named(url));
  try {
    await write(db, EVERYTHING, async (tx) => {
      await clearLeftovers(tx);
      const anyTable = tx.withTables<Record<string, Row>>();
      for (const { table, rows } of sqlitePages(folder, dataKey))
        await anyTable.insertInto(table).values(rows).execute();
      await advanceIds(tx);
      await writeKeyCheck(tx, dataKey);
    });
  } finally {
    await db.destroy();
  }
}
