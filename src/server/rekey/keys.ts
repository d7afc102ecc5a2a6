// Where a rotation finds its two keys, and leaves the new one.
import { readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { replacePrivateFile, syncFolder } from '../../durable-files.ts';
import { type DataKey, dataKeyPath, deriveKey, randomSecret, readDataKey, readKeyAt } from '../platform/data-key.ts';
import type { Settings } from '../platform/settings.ts';
import type { Plan } from './plan.ts';

const nextKeyPath = (dataDir: string): string => `${dataKeyPath(dataDir)}.next`;

export function fingerprintOf(key: DataKey): string {
  return deriveKey(key, 'key fingerprint').toString('hex');
}

export function givenKey({ newEncryptionKey }: Settings): DataKey | undefined {
  return newEncryptionKey ? { secret: newEncryptionKey, source: 'NEW_DATA_ENCRYPTION_KEY' } : undefined;
}

/** Otherwise the operator keeps the new key, in the settings. */
export function keepsKeyInFile({ encryptionKey, newEncryptionKey }: Settings): boolean {
  return !encryptionKey && !newEncryptionKey;
}

/** A key that it makes is on disk before anything is under it. */
export async function chooseNewKey(settings: Settings, current: DataKey): Promise<DataKey> {
  if (keepsKeyInFile(settings)) {
    const key = { secret: randomSecret(), source: nextKeyPath(settings.dataDir) };
    await replacePrivateFile(key.source, `${key.secret}\n`);
    return key;
  }
  const given = givenKey(settings);
  if (!given) {
    throw new Error(
      'DATA_ENCRYPTION_KEY is set, so the new key must come from you. Make one with `openssl rand -base64 32`, keep a ' +
        'copy, and set it as NEW_DATA_ENCRYPTION_KEY beside the present one. Nothing was changed.',
    );
  }
  if (given.secret === current.secret) {
    throw new Error('NEW_DATA_ENCRYPTION_KEY is the key that the data is under already. Nothing was changed.');
  }
  return given;
}

/** Towards the end of a rotation, the old key may be gone and the new one in its place. */
export function keysOf(plan: Plan, settings: Settings): { from: DataKey | undefined; to: DataKey } {
  const { dataDir } = settings;
  const current = readDataKey(settings);
  const next = keepsKeyInFile(settings) ? readKeyAt(nextKeyPath(dataDir)) : undefined;
  const to = givenKey(settings) ?? next ?? current;
  if (!to || fingerprintOf(to) !== plan.new_key) {
    throw new Error(
      'The unfinished rotation was begun with another new key, and part of the data may be under it. Run it with the ' +
        'same NEW_DATA_ENCRYPTION_KEY, or in the same data folder and with none if it had none. Nothing was changed.',
    );
  }
  return { from: current && fingerprintOf(current) === plan.old_key ? current : undefined, to };
}

/** Another key that a restore has set aside stays: it may be the only one to a database elsewhere. */
async function isSpent(path: string, plan: Plan): Promise<boolean> {
  if (/\.(tmp|next)$/.test(path)) return true;
  const secret = (await readFile(path, 'utf8')).trim();
  return fingerprintOf({ secret, source: path }) === plan.old_key;
}

/** Leaves no file with the old key, and the new one in `.data_key` unless it is kept in the settings. */
export async function installNewKey(settings: Settings, plan: Plan, to: DataKey): Promise<void> {
  const { dataDir } = settings;
  if (to.source === nextKeyPath(dataDir)) await rename(to.source, dataKeyPath(dataDir));
  for (const entry of await readdir(dataDir, { withFileTypes: true })) {
    const path = join(dataDir, entry.name);
    if (entry.isDirectory() || !path.startsWith(dataKeyPath(dataDir))) continue;
    if (await isSpent(path, plan)) await rm(path);
  }
  await syncFolder(dataDir);
}
