import { type Logger, neverLog } from '../../logging/logger.ts';
import { openBlobStore } from './blob-store.ts';
import type { BlobStore } from './blobs.ts';
import { createKeyFile, type DataKey, missingKey, readDataKey } from './data-key.ts';
import { encryptAudio, encryptDatabase } from './encrypt-in-place.ts';
import { type SecretBox, secretBox } from './secrets.ts';
import type { Settings } from './settings.ts';
import { databaseState, openSqlite } from './sqlite.ts';
import type { Database } from './tables.ts';
import { refuseUnfinishedRestore } from './unfinished-restore.ts';
import { refuseRotatingFolder } from './unfinished-rotation.ts';

/** Where an installation keeps its data, unlocked. */
export interface Storage {
  dataKey: DataKey;
  db: Database;
  blobs: BlobStore;
  secrets: SecretBox;
}

async function openDatabase(settings: Settings, log: Logger): Promise<Pick<Storage, 'db' | 'dataKey'>> {
  const { dataDir, databaseUrl } = settings;
  if (databaseUrl) return (await import('./postgres/open.ts')).openPostgres(databaseUrl, settings);
  const state = databaseState(dataDir);
  if (state === 'plain') await encryptDatabase(settings, log);
  const dataKey = readDataKey(settings) ?? (state === 'absent' && (await createKeyFile(dataDir)));
  if (!dataKey) throw missingKey(dataDir);
  return { dataKey, db: openSqlite(dataDir, dataKey) };
}

/** Upgrades what an earlier version wrote. A wrong or missing key, or a newer version's data, is refused untouched. */
export async function openStorage(settings: Settings, log: Logger): Promise<Storage> {
  refuseUnfinishedRestore(settings.dataDir);
  refuseRotatingFolder(settings.dataDir);
  const { db, dataKey } = await openDatabase(settings, log);
  neverLog(dataKey.secret);
  try {
    // One may have begun while this process waited for the database.
    refuseRotatingFolder(settings.dataDir);
    const blobs = await openBlobStore(settings, db, dataKey);
    await encryptAudio(db, settings.dataDir, blobs, log);
    return { dataKey, db, blobs, secrets: secretBox(dataKey) };
  } catch (error) {
    await db.destroy();
    throw error;
  }
}
