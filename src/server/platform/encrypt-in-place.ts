// Encrypts a data folder that was written without encryption. A crash at any point loses nothing: it is taken up again.
import { closeSync, createReadStream, existsSync, openSync } from 'node:fs';
import { readdir, rename, rm, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { z } from 'zod';
import { syncFolder } from '../../durable-files.ts';
import type { Logger } from '../../logging/logger.ts';
import { errorCode } from '../../system-errors.ts';
import { audioPath, type BlobStore } from './blobs.ts';
import { createKeyFile, type DataKey, dataKeyPath, readDataKey, readKeyFile } from './data-key.ts';
import { EVERYTHING } from './locks.ts';
import { exclusively } from './process-lock.ts';
import { opens, resealSecrets, secretBox } from './secrets.ts';
import type { Settings } from './settings.ts';
import { applyKey, connect, databasePath, databaseState, openSqlite } from './sqlite.ts';
import { newSqlite } from './sqlite-binding.ts';
import { readSetting, saveSetting } from './stored-settings.ts';
import type { Database } from './tables.ts';
import { write } from './transactions.ts';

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

/** Reads the database as its own version wrote it, so that a refusal leaves it so. */
function findSealedSecret(dataDir: string): string | undefined {
  const sqlite = connect(databasePath(dataDir), null);
  try {
    const hasSecrets = sqlite.prepare("select 1 from sqlite_schema where name = 'pairings'").get();
    const query =
      'select totp_secret from users where totp_secret is not null union all select control_secret from pairings';
    return hasSecrets ? sqlite.prepare<[], string>(query).pluck().get() : undefined;
  } finally {
    sqlite.close();
  }
}

/** The key to encrypt with, and the one that the stored secrets are under if that is another. */
async function findKeys(settings: Settings): Promise<{ key: DataKey; earlier?: DataKey }> {
  const { dataDir } = settings;
  const sealed = findSealedSecret(dataDir);
  const key = readDataKey(settings);
  if (!sealed) return { key: key ?? (await createKeyFile(dataDir)) };
  if (key && (await opens(secretBox(key), sealed))) return { key };
  const earlier = readKeyFile(dataDir);
  if (key && earlier && (await opens(secretBox(earlier), sealed))) return { key, earlier };
  throw new Error(`${dataKeyPath(dataDir)} is missing or damaged. It unlocks the stored secrets: restore it.`);
}

/** Two processes at this work would each remove what the other has just written. */
function alone(dataDir: string, work: () => Promise<void>): Promise<void> {
  const refusal = 'Another Subrosa process is encrypting the data folder. Try again when it has finished.';
  return exclusively(join(dataDir, '.upgrade.lock'), refusal, work);
}

/** One rename puts the database under another key. With no earlier one, it was not encrypted. */
export async function replaceWithEncryptedCopy(dataDir: string, earlier: DataKey | null, key: DataKey): Promise<void> {
  const path = databasePath(dataDir);
  const draft = `${path}.encrypting`;
  for (const leftover of [draft, `${draft}-journal`]) await rm(leftover, { force: true });
  closeSync(openSync(draft, 'wx', 0o600));
  const original = connect(path, earlier);
  try {
    original.pragma('journal_mode = delete');
    original.prepare('vacuum into ?').run(draft);
  } finally {
    original.close();
  }
  const copy = newSqlite(draft, { fileMustExist: true });
  try {
    if (earlier) applyKey(copy, earlier);
    copy.pragma('temp_store = memory');
    copy.pragma('synchronous = full');
    copy.pragma('fullfsync = on');
    applyKey(copy, key, 'rekey');
  } finally {
    copy.close();
  }
  await rename(draft, path);
  await syncFolder(dataDir);
}

export function encryptDatabase(settings: Settings, log: Logger): Promise<void> {
  const { dataDir } = settings;
  return alone(dataDir, async () => {
    if (databaseState(dataDir) !== 'plain') return;
    const { key, earlier } = await findKeys(settings);
    refuseIfInUse(dataDir);
    log.info('Encrypting the database');
    const db = openSqlite(dataDir, null);
    try {
      if (earlier) await write(db, EVERYTHING, (tx) => resealSecrets(tx, secretBox(earlier), secretBox(key)));
      await saveSetting(db, HAS_PLAIN_AUDIO, {});
    } finally {
      await db.destroy();
    }
    await replaceWithEncryptedCopy(dataDir, null, key);
  });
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
  await alone(dataDir, () => encryptFolders(dataDir, blobs, log));
  await saveSetting(db, HAS_PLAIN_AUDIO, null);
}

async function encryptFolders(dataDir: string, blobs: BlobStore, log: Logger): Promise<void> {
  const root = audioPath(dataDir);
  const folders = existsSync(root) ? (await readdir(root)).filter((name) => z.uuid().safeParse(name).success) : [];
  for (const [index, folder] of folders.entries()) {
    log.info({ done: index, of: folders.length }, "Encrypting the meetings' audio");
    for (const name of await readdir(join(root, folder), { recursive: true })) {
      const path = join(root, folder, name);
      if ((await stat(path)).isFile()) await encryptFile(path, `${folder}/${name.replaceAll(sep, '/')}`, blobs);
    }
    await rm(join(root, folder), { recursive: true });
  }
}
