import { statSync } from 'node:fs';
import { createLogger } from '../logging/logger.ts';
import type { Settings } from './platform/settings.ts';
import { openStorage, type Storage } from './platform/storage.ts';
import type { Database } from './platform/tables.ts';

export function refuseForeignFolder(dataDir: string): void {
  const folder = statSync(dataDir, { throwIfNoEntry: false });
  if (!folder) throw new Error(`There is no data folder at ${dataDir}. Set SUBROSA_DATA_DIR as the server has it.`);
  // Files are owner-only, so one that root wrote would lock the server out.
  if (process.getuid && process.getuid() !== folder.uid) {
    throw new Error(`${dataDir} belongs to another user. Run this as the user that runs the server.`);
  }
}

/** Opens an existing data folder for a shell command. The server may be running. */
export async function withInstallation<Result>(
  settings: Settings,
  use: (db: Database, storage: Storage) => Promise<Result>,
): Promise<Result> {
  refuseForeignFolder(settings.dataDir);
  const storage = await openStorage(settings, createLogger('warn'));
  try {
    return await use(storage.db, storage);
  } finally {
    await storage.db.destroy();
  }
}
