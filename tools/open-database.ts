import type Sqlite from 'better-sqlite3-multiple-ciphers';
import { type DataKey, missingKey, readDataKey } from '../src/server/platform/data-key.ts';
import { connect, databasePath, openSqlite } from '../src/server/platform/sqlite.ts';
import type { Database } from '../src/server/platform/tables.ts';

function keyOf(dataDir: string, encryptionKey?: string): DataKey {
  const key = readDataKey({ dataDir, encryptionKey });
  if (!key) throw missingKey(dataDir);
  return key;
}

/** The SQLite database of a server that a test or benchmark has started. */
export function openDatabase(dataDir: string): Database {
  return openSqlite(dataDir, keyOf(dataDir));
}

export function connectTo(dataDir: string, encryptionKey?: string): Sqlite.Database {
  return connect(databasePath(dataDir), keyOf(dataDir, encryptionKey));
}
