import { sql } from 'kysely';
import { POSTGRES } from '../migrations/dialects.ts';
import { SCHEMA_VERSION, stepsAfter } from '../migrations/index.ts';
import type { Database, Transaction } from '../tables.ts';

/** Gives the database's version: 0 if it has no tables yet. */
export async function refuseNewer(db: Database): Promise<number> {
  const table =
    await sql`select from pg_tables where schemaname = current_schema and tablename = 'schema_version'`.execute(db);
  if (table.rows.length === 0) return 0;
  const { rows } = await sql<{ version: number }>`select max(version) as version from schema_version`.execute(db);
  const version = rows[0]?.version ?? 0;
  if (version <= SCHEMA_VERSION) return version;
  throw new Error('The database was written by a newer version of Subrosa. Upgrade this one to open it.');
}

async function refuseOtherEncodings(db: Database): Promise<void> {
  const { rows } = await sql<{ server_encoding: string }>`show server_encoding`.execute(db);
  if (rows[0]?.server_encoding !== 'UTF8') throw new Error('The database of DATABASE_URL must have the encoding UTF8.');
}

/** Call it in a transaction, whose lock also keeps simultaneous starts apart. */
export async function migrate(tx: Transaction): Promise<void> {
  const current = await refuseNewer(tx);
  if (current === 0) {
    await refuseOtherEncodings(tx);
    await sql`create table schema_version (version bigint primary key)`.execute(tx);
  }
  for (const { version, script } of stepsAfter(current, POSTGRES)) {
    await sql.raw(script).execute(tx);
    await sql`insert into schema_version values (${version})`.execute(tx);
  }
}

/** Call it after inserting rows with ids of their own, so that new rows are numbered after them. */
export async function advanceIds(tx: Transaction): Promise<void> {
  const { rows } = await sql<{ name: string }>`
    select table_name as name from information_schema.columns
    where table_schema = current_schema and is_identity = 'YES'`.execute(tx);
  for (const { name } of rows) {
    await sql`select setval(pg_get_serial_sequence(${name}, 'id'), max(id)) from ${sql.table(name)}`.execute(tx);
  }
}
