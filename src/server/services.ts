import type { Logger } from '../logging/logger.ts';
import { type Keyring, openKeyring } from './access/keyring.ts';
import { createTokens, type Tokens } from './access/tokens.ts';
import { type Changes, createChanges } from './events/changes.ts';
import { type BlobStore, fileBlobStore } from './platform/blobs.ts';
import { openSecretBox, type SecretBox } from './platform/data-key.ts';
import { openDatabase } from './platform/database.ts';
import type { Database } from './platform/tables.ts';
import type { Settings } from './settings.ts';

/** What routes and jobs work with. Each takes only the parts it needs. */
export interface Services {
  settings: Settings;
  log: Logger;
  db: Database;
  blobs: BlobStore;
  keyring: Keyring;
  tokens: Tokens;
  secrets: SecretBox;
  changes: Changes;
}

export async function openServices(settings: Settings, log: Logger): Promise<Services> {
  const keyring = await openKeyring(settings);
  const db = openDatabase(settings.dataDir);
  return {
    settings,
    log,
    db,
    secrets: await openSecretBox(db, settings.dataDir),
    blobs: fileBlobStore(settings.dataDir),
    keyring,
    tokens: createTokens(keyring),
    changes: createChanges(db, log),
  };
}
