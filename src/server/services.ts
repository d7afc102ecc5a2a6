import type { Logger } from '../logging/logger.ts';
import { type Keyring, openKeyring } from './access/keyring.ts';
import { createTokens, type Tokens } from './access/tokens.ts';
import { type Changes, createChanges } from './events/changes.ts';
import { openStorage, type Storage } from './platform/storage.ts';
import type { Settings } from './settings.ts';

/** What routes and jobs work with. Each takes only the parts it needs. */
export interface Services extends Storage {
  settings: Settings;
  log: Logger;
  keyring: Keyring;
  tokens: Tokens;
  changes: Changes;
}

export async function openServices(settings: Settings, log: Logger): Promise<Services> {
  const storage = await openStorage(settings, log);
  const keyring = await openKeyring(settings);
  return { ...storage, settings, log, keyring, tokens: createTokens(keyring), changes: createChanges(storage.db, log) };
}
