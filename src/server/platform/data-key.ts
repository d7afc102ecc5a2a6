import { hkdfSync, randomBytes, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { link, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { syncFolder } from '../../durable-files.ts';
import { errorCode } from '../../system-errors.ts';
import { MIN_KEY_LENGTH, type Settings } from '../settings.ts';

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

export function readKeyFile(dataDir: string): DataKey | undefined {
  const source = dataKeyPath(dataDir);
  try {
    const secret = readFileSync(source, 'utf8').trim();
    if (secret.length < MIN_KEY_LENGTH) throw missingKey(dataDir);
    return { secret, source };
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export function readDataKey({
  dataDir,
  encryptionKey,
}: Pick<Settings, 'dataDir' | 'encryptionKey'>): DataKey | undefined {
  return encryptionKey ? { secret: encryptionKey, source: 'DATA_ENCRYPTION_KEY' } : readKeyFile(dataDir);
}

/** Only for an installation that has nothing encrypted yet. Of processes that start at once, all get the same key. */
export async function createKeyFile(dataDir: string, secret = randomBytes(32).toString('base64url')): Promise<DataKey> {
  const path = dataKeyPath(dataDir);
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, `${secret}\n`, { mode: 0o600, flag: 'wx', flush: true });
    // Unlike a rename, this never replaces a key.
    await link(draft, path);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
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
