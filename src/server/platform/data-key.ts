import { hkdfSync, randomBytes, randomUUID } from 'node:crypto';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { link, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { syncFolder } from '../../durable-files.ts';
import { errorCode } from '../../system-errors.ts';
import { exclusively } from './process-lock.ts';
import { MIN_KEY_LENGTH, type Settings } from './settings.ts';

const LOCK_WAIT_MS = 10_000;

/** All that is encrypted at rest is under keys derived from this one. */
export interface DataKey {
  secret: string;
  /** The setting or file that it came from, for messages. */
  source: string;
}

export function dataKeyPath(dataDir: string): string {
  return join(dataDir, '.data_key');
}

export function missingKey(dataDir: string): Error {
  return new Error(
    `The data is encrypted, but DATA_ENCRYPTION_KEY is not set and ${dataKeyPath(dataDir)} is missing or damaged. ` +
      'Set the one or restore the other. Nothing was changed.',
  );
}

export function readKeyAt(source: string): DataKey | undefined {
  try {
    return { secret: readFileSync(source, 'utf8').trim(), source };
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export function readKeyFile(dataDir: string): DataKey | undefined {
  const key = readKeyAt(dataKeyPath(dataDir));
  if (key && key.secret.length < MIN_KEY_LENGTH) throw missingKey(dataDir);
  return key;
}

export function readDataKey({
  dataDir,
  encryptionKey,
}: Pick<Settings, 'dataDir' | 'encryptionKey'>): DataKey | undefined {
  return encryptionKey ? { secret: encryptionKey, source: 'DATA_ENCRYPTION_KEY' } : readKeyFile(dataDir);
}

export function randomSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** A link, unlike a rename, never replaces a key. Where there are none, as on exFAT or SMB, a lock sees to that. */
async function publishUnlessThere(draft: string, path: string): Promise<void> {
  try {
    await link(draft, path);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return;
    const renameUnlessThere = async (): Promise<void> => {
      if (!existsSync(path)) renameSync(draft, path);
    };
    await exclusively(`${path}.lock`, `Another process is stuck making ${path}.`, renameUnlessThere, LOCK_WAIT_MS);
  }
}

/** Only for an installation that has nothing encrypted yet. Of processes that start at once, all get the same key. */
export async function createKeyFile(dataDir: string, secret = randomSecret()): Promise<DataKey> {
  const path = dataKeyPath(dataDir);
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, `${secret}\n`, { mode: 0o600, flag: 'wx', flush: true });
    await publishUnlessThere(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  await syncFolder(dataDir);
  const key = readKeyFile(dataDir);
  if (!key) throw missingKey(dataDir);
  return key;
}

/** A 256-bit key for one purpose. The purposes' wording is part of the stored format. */
export function deriveKey({ secret }: DataKey, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, '', `subrosa ${purpose}`, 32));
}
