// Rows go into an encrypted SQLite database of the backup's own version, which is then upgraded like any data folder.
import { rename, rm } from 'node:fs/promises';
import type Sqlite from 'better-sqlite3-multiple-ciphers';
import { syncFolder } from '../../durable-files.ts';
import { signOutEveryone } from '../access/sign-out-everyone.ts';
import { auditAlone, SHELL } from '../platform/audit-trail.ts';
import { recordBlobStore } from '../platform/blob-store.ts';
import type { DataKey } from '../platform/data-key.ts';
import { EVERYTHING } from '../platform/locks.ts';
import { migrate } from '../platform/migrations/index.ts';
import { resealSecrets, secretBox } from '../platform/secrets.ts';
import type { Settings } from '../platform/settings.ts';
import { connect, databasePath, openSqlite } from '../platform/sqlite.ts';
import { write } from '../platform/transactions.ts';
import { restoreFolder } from '../platform/unfinished-restore.ts';
import { HOLD_PREFIX } from './audio-hold.ts';
import type { Manifest, Row } from './format.ts';

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export async function removeDatabase(folder: string): Promise<void> {
  for (const suffix of ['-wal', '-shm', '-journal', '']) await rm(databasePath(folder) + suffix, { force: true });
}

export async function createScratch(dataDir: string, key: DataKey, version: number): Promise<Sqlite.Database> {
  await removeDatabase(restoreFolder(dataDir));
  const sqlite = connect(databasePath(restoreFolder(dataDir)), key);
  sqlite.pragma('journal_mode = delete');
  migrate(sqlite, version);
  return sqlite;
}

export function insertRows(sqlite: Sqlite.Database, table: string, rows: Row[]): void {
  const columns = Object.keys(rows[0] ?? {});
  const insert = sqlite.prepare(
    `insert into ${quoted(table)} (${columns.map(quoted).join()}) values (${columns.map(() => '?').join()})`,
  );
  for (const row of rows) insert.run(columns.map((column) => row[column]));
}

/** Upgrades the scratch database, and fits it to the installation that it is for. */
export async function adoptScratch(
  settings: Settings,
  key: DataKey,
  manifest: Manifest,
  signsOutEveryone: boolean,
): Promise<void> {
  const db = openSqlite(restoreFolder(settings.dataDir), key);
  try {
    await write(db, EVERYTHING, async (tx) => {
      await tx.deleteFrom('stored_settings').where('name', 'like', `${HOLD_PREFIX}%`).execute();
      await tx.updateTable('jobs').set({ lease: null, leased_until: 0 }).where('lease', 'is not', null).execute();
      if (key.secret !== manifest.data_key) {
        await resealSecrets(tx, secretBox({ secret: manifest.data_key, source: 'The backup' }), secretBox(key));
      }
      await recordBlobStore(tx, settings);
    });
    if (signsOutEveryone) await signOutEveryone(db, settings);
    // As the last entry, it tells a second attempt that the first was all but done.
    await auditAlone(db, SHELL, 'backup_restored', { detail: `Made at ${manifest.created_at}` });
  } finally {
    await db.destroy();
  }
}

export async function moveScratchIntoPlace(dataDir: string, key: DataKey): Promise<void> {
  const path = databasePath(restoreFolder(dataDir));
  const sqlite = connect(path, key);
  try {
    // Closing would empty the log into the file too, but would not tell of a full disk.
    sqlite.pragma('wal_checkpoint(truncate)');
  } finally {
    sqlite.close();
  }
  await rename(path, databasePath(dataDir));
  await syncFolder(dataDir);
}
