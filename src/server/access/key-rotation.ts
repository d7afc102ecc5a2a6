// The package exports this file as `subrosa/keys`. All of it is safe beside a running server.

import type { SigningKeys } from '../../protocol/security.ts';
import { withInstallation } from '../installation.ts';
import { describeKeys } from '../keys/key-status.ts';
import { openKeyring } from '../keys/keyring.ts';
import { type Ring, updateRing, withFreshKey } from '../keys/keyring-file.ts';
import { audit, SHELL } from '../platform/audit-trail.ts';
import { EVERYTHING } from '../platform/locks.ts';
import { loadSettings } from '../platform/settings.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { followUpRevokingEveryone } from './revocation.ts';

export interface KeyOptions {
  /** Defaults to `SUBROSA_DATA_DIR`, from the environment or `.env`. */
  dataDir?: string;
}

function ringFolder(options: KeyOptions): string {
  const { secretKey, dataDir } = loadSettings();
  if (secretKey) throw new Error('Key rotation is disabled while SECRET_KEY is set. Unset it to use the key ring.');
  return options.dataDir ?? dataDir;
}

function without(ring: Ring, kids: string[]): Ring {
  const others = (byKid: Record<string, string> = {}): Record<string, string> =>
    Object.fromEntries(Object.entries(byKid).filter(([kid]) => !kids.includes(kid)));
  return { ...ring, keys: others(ring.keys), created: others(ring.created) };
}

/** Also waits for the writes under way, which a token of a removed key may have begun (T9). */
function auditKeyChange(db: Database, action: 'key_rotated' | 'keys_pruned', detail: string): Promise<void> {
  return write(db, EVERYTHING, (tx) => audit(tx, SHELL, action, { detail }));
}

/** The keys, without their secrets. */
export async function listSigningKeys(options: KeyOptions = {}): Promise<SigningKeys['items']> {
  const settings = loadSettings();
  const dataDir = options.dataDir ?? settings.dataDir;
  return withInstallation({ ...settings, dataDir }, async (db) =>
    describeKeys(db, (await openKeyring({ ...settings, dataDir }))()),
  );
}

/** Makes a fresh key active and gives its `kid`. Older tokens live on, unless `dropPrevious` removes all older keys. */
export async function rotateSigningKey(options: KeyOptions & { dropPrevious?: boolean } = {}): Promise<string> {
  const dataDir = ringFolder(options);
  return withInstallation({ ...loadSettings(), dataDir }, async (db) => {
    const { active } = await updateRing(dataDir, (ring) =>
      withFreshKey(options.dropPrevious ? without(ring, Object.keys(ring.keys)) : ring),
    );
    await auditKeyChange(db, 'key_rotated', options.dropPrevious ? `${active}, older keys dropped` : active);
    if (options.dropPrevious) {
      await write(db, EVERYTHING, async (tx) => {
        await tx.deleteFrom('issued_tokens').where('kid', '!=', active).execute();
        await followUpRevokingEveryone(tx);
      });
    }
    return active;
  });
}

export interface Pruning {
  removed: string[];
  /** Retired keys that still have unexpired tokens. */
  kept: string[];
}

/** Removes retired keys. One with unexpired tokens stays, unless `force` ends those tokens too. */
export async function pruneSigningKeys(options: KeyOptions & { force?: boolean } = {}): Promise<Pruning> {
  const dataDir = ringFolder(options);
  return withInstallation({ ...loadSettings(), dataDir }, async (db) => {
    const pruning: Pruning = { removed: [], kept: [] };
    await updateRing(dataDir, async (ring) => {
      for (const { kid, is_active, live_tokens } of await describeKeys(db, ring)) {
        if (!is_active) pruning[live_tokens > 0 && !options.force ? 'kept' : 'removed'].push(kid);
      }
      return without(ring, pruning.removed);
    });
    if (pruning.removed.length > 0) await auditKeyChange(db, 'keys_pruned', pruning.removed.join(', '));
    return pruning;
  });
}
