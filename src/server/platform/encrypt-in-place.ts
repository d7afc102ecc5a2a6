// Encrypts a data folder that was written without encryption. A crash at any point loses nothing: it is taken up again.
import { closeSync, createReadStream, existsSync, openSync } from 'node:fs';
import { readdir, rename, rm, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import Sqlite from 'better-sqlite3-multiple-ciphers';
import { z } from 'zod';
import { syncFolder } from '../../durable-files.ts';
import type { Logger } from '../../logging/logger.ts';
import { errorCode } from '../../system-errors.ts';
import type { Settings } from '../settings.ts';
import { audioPath, type BlobStore } from './blobs.ts';
import { createKeyFile, type DataKey, dataKeyPath, readDataKey, readKeyFile } from './data-key.ts';
import { ENCRYPTED_FOLDER } from './encrypted-blobs.ts';
import { opens, resealSecrets, secretBox } from './secrets.ts';
import { applyKey, connect, databasePath, openSqlite } from './sqlite.ts';
import { readSetting, writeSetting } from './stored-settings.ts';
import type { Database } from './tables.ts';

/** Kept in the encrypted database, so that a plain file which is planted later is never taken in. */
const HAS_PLAIN_AUDIO = 'has_plain_audio';

/** Migrating a database that a server of an earlier version has open would pull it from under that server. */
function refuseIfInUse(dataDir: string): void {
  const sqlite = connect(databasePath(dataDir), null);
  try {
    sqlite.pragma('journal_mode = delete');
  } catch (error) {
    if (errorCode(error) !== 'SQLITE_BUSY') throw error;
    throw new Error('The data folder must be upgraded, but another Subrosa process has it open. Stop that one first.');
  } finally {
    sqlite.close();
  }
}

/** Gives the key to encrypt with, once the stored secrets are under it. */
async function adoptKey(db: Database, settings: Settings): Promise<DataKey> {
  const { dataDir } = settings;
  const sample = await db
    .selectFrom('users')
    .select('totp_secret as sealed')
    .where('totp_secret', 'is not', null)
    .unionAll(db.selectFrom('pairings').select('control_secret as sealed'))
    .executeTakeFirst();
  const key = readDataKey(settings);
  if (!sample?.sealed) return key ?? createKeyFile(dataDir);
  if (key && (await opens(secretBox(key), sample.sealed))) return key;
  const earlier = readKeyFile(dataDir);
  if (!key || !earlier || !(await opens(secretBox(earlier), sample.sealed))) {
    throw new Error(`${dataKeyPath(dataDir)} is missing or damaged. It unlocks the stored secrets: restore it.`);
  }
  await resealSecrets(db, secretBox(earlier), secretBox(key));
  return key;
}

async function replaceWithEncryptedCopy(dataDir: string, key: DataKey): Promise<void> {
  const path = databasePath(dataDir);
  const draft = `${path}.encrypting`;
  for (const leftover of [draft, `${draft}-journal`]) await rm(leftover, { force: true });
  closeSync(openSync(draft, 'wx', 0o600));
  const plain = connect(path, null);
  try {
    plain.pragma('journal_mode = delete');
    plain.prepare('vacuum into ?').run(draft);
  } finally {
    plain.close();
  }
  const copy = new Sqlite(draft);
  try {
    copy.pragma('temp_store = memory');
    copy.pragma('synchronous = full');
    applyKey(copy, key, 'rekey');
  } finally {
    copy.close();
  }
  await rename(draft, path);
  await syncFolder(dataDir);
}

export async function encryptDatabase(settings: Settings, log: Logger): Promise<void> {
  const { dataDir } = settings;
  refuseIfInUse(dataDir);
  log.info('Encrypting the database');
  const db = openSqlite(dataDir, null);
  let key: DataKey;
  try {
    key = await adoptKey(db, settings);
    await writeSetting(db, HAS_PLAIN_AUDIO, {});
  } finally {
    await db.destroy();
  }
  await replaceWithEncryptedCopy(dataDir, key);
}

async function encryptFile(path: string, key: string, blobs: BlobStore): Promise<void> {
  await blobs.remove(key);
  await blobs.write(key, async (append) => {
    for await (const bytes of createReadStream(path)) await append(bytes);
  });
  let offset = 0;
  for await (const bytes of createReadStream(path)) {
    if (!(await blobs.read(key, offset, bytes.length)).equals(bytes))
      throw new Error(`${path} was not copied exactly.`);
    offset += bytes.length;
  }
  await rm(path);
}

/** Each plain file goes only once its encrypted copy has been read back. */
export async function encryptAudio(db: Database, dataDir: string, blobs: BlobStore, log: Logger): Promise<void> {
  if (!(await readSetting(db, HAS_PLAIN_AUDIO, z.object({})))) return;
  const root = audioPath(dataDir);
  const folders = existsSync(root) ? (await readdir(root)).filter((name) => name !== ENCRYPTED_FOLDER) : [];
  for (const [index, folder] of folders.entries()) {
    if (!(await stat(join(root, folder))).isDirectory()) continue;
    log.info({ done: index, of: folders.length }, "Encrypting the meetings' audio");
    for (const name of await readdir(join(root, folder), { recursive: true })) {
      const path = join(root, folder, name);
      if ((await stat(path)).isFile()) await encryptFile(path, `${folder}/${name.replaceAll(sep, '/')}`, blobs);
    }
    await rm(join(root, folder), { recursive: true });
  }
  await writeSetting(db, HAS_PLAIN_AUDIO, null);
}
