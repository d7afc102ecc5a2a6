import { sql } from 'kysely';
import { isPostgres } from '../platform/database.ts';
import { migrate } from '../platform/migrations/index.ts';
import { connect, databasePath } from '../platform/sqlite.ts';
import { newSqlite } from '../platform/sqlite-binding.ts';
import type { Storage } from '../platform/storage.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import type { Row } from './format.ts';

const PAGE_ROWS = 200;

export interface Page {
  table: string;
  rows: Row[];
}

/** The tables of both databases, each after those that it refers to. The search index is rebuilt from its entries. */
export function tablesInOrder(): string[] {
  const schema = newSqlite(':memory:');
  migrate(schema);
  const parentsOf = schema.prepare<[string], string>('select "table" from pragma_foreign_key_list(?)').pluck();
  const withParents = (table: string): string[] => [...parentsOf.all(table).flatMap(withParents), table];
  const tables = schema
    .prepare<[], string>(
      "select name from pragma_table_list where type = 'table' and name not glob 'sqlite_*' and name not in ('search_keys', 'search_backlog')",
    )
    .pluck()
    .all()
    .flatMap(withParents);
  schema.close();
  return [...new Set(tables)];
}

/** Uses a connection of its own, whose transaction keeps no writer waiting. */
export function* sqlitePages(dataDir: string, dataKey: Storage['dataKey']): Generator<Page> {
  const sqlite = connect(databasePath(dataDir), dataKey);
  try {
    sqlite.exec('begin');
    for (const table of tablesInOrder()) {
      let rows: Row[] = [];
      for (const row of sqlite.prepare<[], Row>(`select * from "${table}"`).iterate()) {
        if (rows.push(row) < PAGE_ROWS) continue;
        yield { table, rows };
        rows = [];
      }
      if (rows.length > 0) yield { table, rows };
    }
  } finally {
    sqlite.close();
  }
}

async function* postgresPages(db: Database): AsyncGenerator<Page> {
  const tx = await (db as Transaction).startTransaction().setAccessMode('read only').execute();
  try {
    // The snapshot waits for the backup's file to be written, and holds no lock meanwhile.
    await sql`set local idle_in_transaction_session_timeout = 0`.execute(tx);
    for (const table of tablesInOrder()) {
      await sql`declare pages no scroll cursor for select * from ${sql.table(table)}`.execute(tx);
      for (;;) {
        const { rows } = await sql<Row>`fetch ${sql.lit(PAGE_ROWS)} from pages`.execute(tx);
        if (rows.length === 0) break;
        yield { table, rows };
      }
      await sql`close pages`.execute(tx);
    }
  } finally {
    await tx.rollback().execute();
  }
}

/** Every row, as the database was at one moment. */
export function snapshotPages(dataDir: string, { db, dataKey }: Storage): AsyncIterable<Page> | Iterable<Page> {
  return isPostgres(db) ? postgresPages(db) : sqlitePages(dataDir, dataKey);
}
