import type { Logger } from '../logging/logger.ts';
import { type Changes, openChanges, type ProcessRole } from './changes/changes.ts';
import { type Keyring, openKeyring } from './keys/keyring.ts';
import { createTokens, type Tokens } from './keys/tokens.ts';
import type { Settings } from './platform/settings.ts';
import { openStorage, type Storage } from './platform/storage.ts';

/** What routes and jobs work with. Each takes only the parts it needs. */
export interface Services extends Storage {
  settings: Settings;
  log: Logger;
  keyring: Keyring;
  tokens: Tokens;
  changes: Changes;
}

export async function openServices(settings: Settings, log: Logger, role: ProcessRole = 'server'): Promise<Services> {
  const storage = await openStorage(settings, log);
  const keyring = await openKeyring(settings);
  if (settings.databaseUrl && role === 'server') {
    const { watchPeerKeys } = await import('./keys/peer-keys.ts');
    await watchPeerKeys(settings.databaseUrl, keyring, storage.dataKey, log);
  }
  const changes = await openChanges(storage.db, settings, log, role);
  return { ...storage, settings, log, keyring, tokens: createTokens(keyring), changes };
}
