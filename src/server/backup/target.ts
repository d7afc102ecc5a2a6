// Finds out, changing nothing, whether an installation may be restored into.
import { existsSync, statSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { replacePrivateFile } from '../../durable-files.ts';
import { errorCode, errorMessage } from '../../system-errors.ts';
import { describeBlobStore } from '../platform/blob-store.ts';
import { audioPath } from '../platform/blobs.ts';
import { missingKey, readDataKey } from '../platform/data-key.ts';
import { ENCRYPTED_FOLDER, ROTATED_FOLDERS } from '../platform/encrypted-blobs.ts';
import type { Settings } from '../platform/settings.ts';
import { connect, databasePath, databaseState } from '../platform/sqlite.ts';
import { restoreFolder } from '../platform/unfinished-restore.ts';
import { refuseRotatingFolder } from '../platform/unfinished-rotation.ts';

/** `restored`: the last entry of its audit trail is a restore. */
export type DatabaseUse = 'empty' | 'in-use' | 'set-up' | 'restored';

function openExisting(settings: Settings, isPlain: boolean): ReturnType<typeof connect> {
  const { dataDir } = settings;
  try {
    const key = isPlain ? null : readDataKey(settings);
    if (key === undefined) throw missingKey(dataDir);
    return connect(databasePath(dataDir), key);
  } catch (error) {
    throw new Error(`${dataDir} may hold data, so restore into an empty folder instead. ${errorMessage(error)}`);
  }
}

function sqliteUse(settings: Settings): DatabaseUse {
  const state = databaseState(settings.dataDir);
  if (state === 'absent') return 'empty';
  const sqlite = openExisting(settings, state === 'plain');
  const first = (query: string): unknown => sqlite.prepare(query).pluck().get();
  const has = (table: string): boolean => Boolean(first(`select 1 from sqlite_schema where name = '${table}'`));
  try {
    if (has('installation') && first('select 1 from installation')) {
      const lastAction = has('audit_events') && first('select action from audit_events order by id desc');
      return lastAction === 'backup_restored' ? 'restored' : 'set-up';
    }
    // This lock is to be had only while no other process has the database open.
    sqlite.exec('pragma busy_timeout = 0; pragma locking_mode = exclusive; begin exclusive; rollback');
    return 'empty';
  } catch (error) {
    if (errorCode(error) !== 'SQLITE_BUSY') throw error;
    return 'in-use';
  } finally {
    sqlite.close();
  }
}

function refuseUnlessEmpty(use: DatabaseUse, place: string): void {
  if (use === 'in-use') throw new Error(`A server or worker is running on ${place}. Stop it first.`);
  if (use !== 'empty') throw new Error(`There is data in ${place} already, and a restore never overwrites data.`);
}

async function hasAudio({ s3, dataDir }: Settings): Promise<boolean> {
  if (s3) {
    const { hasObjects } = await import('../platform/s3-blobs.ts');
    return (await hasObjects(s3, ENCRYPTED_FOLDER)) || hasObjects(s3, ROTATED_FOLDERS);
  }
  const root = audioPath(dataDir);
  return (
    existsSync(root) && (await readdir(root, { recursive: true, withFileTypes: true })).some((found) => found.isFile())
  );
}

const claimPath = (dataDir: string): string => join(restoreFolder(dataDir), 'audio-store');

/** Notes that the audio in this store is the restore's own, so that a second attempt may replace it. */
export function claimBlobStore(settings: Settings): Promise<void> {
  return replacePrivateFile(claimPath(settings.dataDir), describeBlobStore(settings));
}

export async function isClaimed(settings: Settings): Promise<boolean> {
  const path = claimPath(settings.dataDir);
  return existsSync(path) && (await readFile(path, 'utf8')) === describeBlobStore(settings);
}

/** `interrupted`: a restore left some audio. `all-but-done`: it left everything, and only had to tidy up. */
export async function checkTarget(settings: Settings): Promise<'empty' | 'interrupted' | 'all-but-done'> {
  const { dataDir, databaseUrl } = settings;
  const folder = statSync(dataDir, { throwIfNoEntry: false });
  if (folder && process.getuid && process.getuid() !== folder.uid) {
    throw new Error(`Restore as the user who owns ${dataDir}, or the server could not read the files.`);
  }
  refuseRotatingFolder(dataDir);
  const local = sqliteUse(settings);
  const remote = databaseUrl && (await (await import('./postgres.ts')).postgresUse(databaseUrl));
  if ((remote || local) === 'restored' && existsSync(restoreFolder(dataDir))) return 'all-but-done';
  refuseUnlessEmpty(local, dataDir);
  if (remote) refuseUnlessEmpty(remote, 'the database of DATABASE_URL');
  if (await isClaimed(settings)) return 'interrupted';
  if (await hasAudio(settings)) {
    throw new Error(
      `There is audio in ${describeBlobStore(settings)} already. Restore into an empty folder or prefix.`,
    );
  }
  return 'empty';
}
