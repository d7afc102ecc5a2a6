import { existsSync } from 'node:fs';
import { readRing, ringPath } from '../../keys/keyring-file.ts';
import { dataKeyPath, readDataKey } from '../../platform/data-key.ts';
import type { Settings } from '../../platform/settings.ts';
import { type Finding, ok, skip, warn } from './finding.ts';

export function checkSigningKeys({ dataDir, secretKey }: Settings): Finding {
  if (secretKey) return ok('SECRET_KEY is the one fixed key, so rotation is off.');
  if (!existsSync(ringPath(dataDir))) return skip('There are none yet. The next start makes one.');
  const { active, keys } = readRing(dataDir);
  const retired = Object.keys(keys).length - 1;
  return ok(`${active} is active${retired > 0 ? `, and ${retired} retired: see \`subrosa keys prune\`` : ''}.`);
}

/** Whether the key fits is for the database's check to say. */
export function checkDataKey(settings: Settings): Finding {
  const path = dataKeyPath(settings.dataDir);
  if (settings.encryptionKey && existsSync(path)) {
    return warn(
      `DATA_ENCRYPTION_KEY is set, but ${path} is still there, and may unlock any copy of the folder. ` +
        'Once the database check passes and the key is safe elsewhere, delete that file.',
    );
  }
  if (settings.encryptionKey) {
    return ok('From DATA_ENCRYPTION_KEY, so a copy of the data folder does not hold it. Keep a copy elsewhere.');
  }
  if (!readDataKey(settings))
    return skip(`There is no DATA_ENCRYPTION_KEY and no ${path}. Only a first start makes one.`);
  return warn(
    `It is in ${path}, beside the data. That protects a database or audio file that leaks alone, but not a stolen disk ` +
      'or a copy of the whole folder. To protect those, move to a DATA_ENCRYPTION_KEY kept off that disk, with `subrosa keys rotate-data`.',
  );
}
