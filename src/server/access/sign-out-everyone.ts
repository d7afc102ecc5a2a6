import { randomInt } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { syncFolder } from '../../durable-files.ts';
import { ringPath, updateRing, withFreshKey } from '../keys/keyring-file.ts';
import { audit, SHELL } from '../platform/audit-trail.ts';
import { EVERYTHING } from '../platform/locks.ts';
import type { Settings } from '../platform/settings.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { followUpRevokingEveryone } from './revocation.ts';

const CREDENTIAL_TABLES = ['issued_tokens', 'invitations', 'companion_grants', 'pairings', 'totp_enrolments'] as const;
/** The legacy key, migrated or not, and drafts of the ring that a crash has left. */
const OTHER_KEY_FILES = /^\.secret_key(\.migrated|s\.json\..*\.tmp)?$/;

function revokeEveryCredential(db: Database): Promise<void> {
  // A restored version plus one may be that of a token which was issued after the backup, under the same SECRET_KEY.
  const leap = randomInt(2 ** 20, 2 ** 30);
  return write(db, EVERYTHING, async (tx) => {
    for (const table of CREDENTIAL_TABLES) await tx.deleteFrom(table).execute();
    await tx
      .updateTable('users')
      .set((user) => ({ token_version: user('token_version', '+', leap) }))
      .execute();
    await audit(tx, SHELL, 'everyone_signed_out');
    await followUpRevokingEveryone(tx);
  });
}

/** With SECRET_KEY the ring goes altogether, since unsetting that would bring it back into use. */
async function replaceSigningKeys({ dataDir, secretKey }: Settings): Promise<void> {
  if (secretKey) await rm(ringPath(dataDir), { force: true });
  else await updateRing(dataDir, () => withFreshKey());
  for (const name of await readdir(dataDir)) {
    if (OTHER_KEY_FILES.test(name)) await rm(join(dataDir, name), { force: true });
  }
  await syncFolder(dataDir);
}

/** Ends every session, token, invitation, grant and pairing, and the keys that could sign more (K8). */
export async function signOutEveryone(db: Database, settings: Settings): Promise<void> {
  await replaceSigningKeys(settings);
  await revokeEveryCredential(db);
}
