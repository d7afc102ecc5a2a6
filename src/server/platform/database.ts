import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3-multiple-ciphers';
import { Kysely, type SqliteDatabase, SqliteDialect, type SqliteStatement, sql } from 'kysely';
import { LRUCache } from 'lru-cache';
import { migrate } from './migrations/index.ts';
import type { Database } from './tables.ts';

export function databasePath(dataDir: string): string {
  return join(dataDir, 'subrosa.db');
}

function withStatementCache(sqlite: Sqlite.Database): SqliteDatabase {
  const statements = new LRUCache<string, SqliteStatement>({
    max: 300,
    // A plain `begin` fails, instead of waiting, when a shell command writes between its first read and first write.
    memoMethod: (text) => sqlite.prepare(text === 'begin' ? 'begin immediate' : text),
  });
  return { prepare: (text) => statements.memo(text), close: () => sqlite.close() };
}

/** Opens and migrates the database. Several processes may have it open at once. */
export function openDatabase(dataDir: string): Database {
  const path = databasePath(dataDir);
  // SQLite gives its journal files the mode of this one.
  closeSync(openSync(path, 'a', 0o600));
  const sqlite = new Sqlite(path);
  try {
    sqlite.pragma('journal_mode = wal');
    // An upload is acknowledged once its row is committed, so a commit must survive a power cut.
    sqlite.pragma('synchronous = full');
    sqlite.pragma('foreign_keys = on');
    sqlite.pragma('secure_delete = on');
    sqlite.pragma('temp_store = memory');
    migrate(sqlite);
  } catch (error) {
    sqlite.close();
    throw error;
  }
  return new Kysely({ dialect: new SqliteDialect({ database: withStatementCache(sqlite) }) });
}

/** Slices that keep one statement under the database's limit on parameters. */
export function inBatches<Item>(items: Item[], size = 500): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

/** Deleted rows are overwritten in the database file, but the log holds their older pages until it is emptied. */
export async function scrubDeleted(db: Database): Promise<void> {
  await sql`pragma wal_checkpoint(truncate)`.execute(db);
}
