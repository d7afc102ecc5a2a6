import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3-multiple-ciphers';
import { Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely';
import { errorCode } from '../../system-errors.ts';
import { type DataKey, deriveKey } from './data-key.ts';
import { migrate, refuseNewer } from './migrations/index.ts';
import { newSqlite } from './sqlite-binding.ts';
import { sqliteDriver } from './sqlite-driver.ts';
import type { Database, Tables } from './tables.ts';

const PLAIN_HEADER = 'SQLite format 3\0';

export function databasePath(dataDir: string): string {
  return join(dataDir, 'subrosa.db');
}

/** Call it before this process opens the database: closing any handle to the file would drop SQLite's locks. */
export function databaseState(dataDir: string): 'absent' | 'plain' | 'encrypted' {
  if (!existsSync(databasePath(dataDir))) return 'absent';
  const file = openSync(databasePath(dataDir), 'r');
  try {
    const header = Buffer.alloc(PLAIN_HEADER.length);
    if (readSync(file, header) === 0) return 'absent';
    return header.toString('latin1') === PLAIN_HEADER ? 'plain' : 'encrypted';
  } finally {
    closeSync(file);
  }
}

/** Each page is under ChaCha20-Poly1305. A raw key skips the stretching that is meant for passwords. */
export function applyKey(sqlite: Sqlite.Database, key: DataKey, pragma: 'key' | 'rekey' = 'key'): void {
  sqlite.pragma("cipher = 'chacha20'");
  sqlite.pragma(`${pragma} = 'raw:${deriveKey(key, 'database').toString('hex')}'`);
}

/** A bare connection to a file, which is made if it is missing. With no key, the file is not encrypted. */
export function connect(path: string, key: DataKey | null): Sqlite.Database {
  // SQLite gives its journal files the mode of this one.
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  const sqlite = newSqlite(path);
  try {
    if (key) applyKey(sqlite, key);
    refuseNewer(sqlite);
    sqlite.pragma('journal_mode = wal');
    // An upload is acknowledged once its row is committed, so a commit must survive a power cut.
    sqlite.pragma('synchronous = full');
    // On macOS, a plain sync stops at the drive's cache.
    sqlite.pragma('fullfsync = on');
    sqlite.pragma('foreign_keys = on');
    sqlite.pragma('secure_delete = on');
    // Temporary files would not be encrypted.
    sqlite.pragma('temp_store = memory');
    return sqlite;
  } catch (error) {
    sqlite.close();
    if (errorCode(error) !== 'SQLITE_NOTADB' || !key) throw error;
    throw new Error(
      `${key.source} does not unlock ${path}: it is not the key that the data was written with, or the file is damaged. Nothing was changed.`,
    );
  }
}

/** Opens and migrates the data folder's database. Several processes may have it open, unless `claim` locks them out. */
export function openSqlite(dataDir: string, key: DataKey | null, claim?: (sqlite: Sqlite.Database) => void): Database {
  const sqlite = connect(databasePath(dataDir), key);
  try {
    claim?.(sqlite);
    migrate(sqlite);
  } catch (error) {
    sqlite.close();
    throw error;
  }
  const driver = sqliteDriver(sqlite, () => connect(databasePath(dataDir), key));
  return new Kysely<Tables>({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (kysely) => new SqliteIntrospector(kysely),
    },
  });
}
