// Replaces what else a copy of the data folder gives away, besides the data key, the signing keys and the pairings.
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { resetFromShell } from '../accounts/shell-reset.ts';
import { readEndpoint, writeEndpoint } from '../model-servers/stored.ts';
import { audit, SHELL } from '../platform/audit-trail.ts';
import { EVERYTHING } from '../platform/locks.ts';
import type { Settings } from '../platform/settings.ts';
import type { Database, UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';

export interface Replaced {
  accounts: { user: Pick<UserRow, 'username' | 'role' | 'is_active'>; temporaryPassword: string }[];
  /** The addresses of the outside services that were turned off. */
  services: string[];
}

/** The next start makes another. A certificate of the operator's own may lie in the same place, and stays. */
async function removeSelfSigned({ dataDir, tls }: Settings): Promise<void> {
  const own = typeof tls === 'object' ? [resolve(tls.certPath), resolve(tls.keyPath)] : [];
  // The certificate goes first: its presence says that the pair is whole.
  for (const path of ['cert.pem', 'key.pem'].map((name) => join(dataDir, 'tls', name))) {
    if (!own.includes(path)) await rm(path, { force: true });
  }
}

/** Not only their keys go: an intruder may have pointed one at an address of their own. */
function turnOffServices(db: Database): Promise<string[]> {
  return write(db, EVERYTHING, async (tx) => {
    const addresses: string[] = [];
    for (const kind of ['transcription', 'chat'] as const) {
      const endpoint = await readEndpoint(tx, kind);
      if (!endpoint) continue;
      await writeEndpoint(tx, kind, null);
      await audit(tx, SHELL, 'endpoint_removed', { detail: `${kind}: ${endpoint.model} at ${endpoint.url}` });
      addresses.push(endpoint.url);
    }
    return addresses;
  });
}

export async function replaceStolenSecrets(db: Database, settings: Settings): Promise<Replaced> {
  await removeSelfSigned(settings);
  const users = await db.selectFrom('users').select(['username', 'role', 'is_active']).orderBy('created_at').execute();
  const accounts: Replaced['accounts'] = [];
  for (const user of users) {
    const { temporaryPassword } = await resetFromShell(db, user.username, { removeTotp: true });
    accounts.push({ user, temporaryPassword });
  }
  return { accounts, services: await turnOffServices(db) };
}
