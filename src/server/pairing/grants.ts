import { randomBytes, randomUUID } from 'node:crypto';
import type { Grant, Redeemed } from '../../protocol/companion.ts';
import { digestOf } from '../access/digest.ts';
import { ApiError } from '../http/errors.ts';
import { SIGN_INS } from '../platform/locks.ts';
import type { UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { newControlSecret } from './control.ts';

const GRANT_MS = 60_000;
// Long, because a Companion that crashed before confirming does so at its next start.
const UNCONFIRMED_MS = 90 * 24 * 60 * 60 * 1000;

/** All that the browser carries in a pairing (C18). The address is always that of `WEB_APP_URL`. */
export async function createGrant({ db, settings }: Services, user: UserRow): Promise<Grant> {
  const { protocol, hostname, port } = new URL(settings.origin);
  if (protocol !== 'https:') throw new ApiError('conflict', 'A Companion can pair only when WEB_APP_URL is https.');
  const grant = randomBytes(32).toString('base64url');
  const now = Date.now();
  await write(db, [SIGN_INS], async (tx) => {
    await tx.deleteFrom('companion_grants').where('expires_at', '<', now).execute();
    await tx
      .deleteFrom('pairings')
      .where('is_confirmed', '=', 0)
      .where('created_at', '<', now - UNCONFIRMED_MS)
      .execute();
    await tx
      .insertInto('companion_grants')
      .values({
        digest: digestOf(grant),
        user_id: user.id,
        token_version: user.token_version,
        expires_at: now + GRANT_MS,
      })
      .execute();
  });
  return { grant, api_protocol: 'https', api_host: hostname, api_port: Number(port || 443) };
}

/** Makes a pairing, which opens nothing until the Companion has stored it and confirmed (C10). */
export async function redeemGrant(
  { db, secrets }: Services,
  { grant, name, port }: { grant: string; name: string; port: number },
): Promise<Redeemed> {
  const credential = randomBytes(32).toString('base64url');
  const { columns, shown } = await newControlSecret(secrets, 1);
  return write(db, [SIGN_INS], async (tx) => {
    const now = Date.now();
    const spent = await tx
      .deleteFrom('companion_grants')
      .where('digest', '=', digestOf(grant))
      .where('expires_at', '>', now)
      .returningAll()
      .executeTakeFirst();
    const user =
      spent &&
      (await tx
        .selectFrom('users')
        .selectAll()
        .where('id', '=', spent.user_id)
        .where('token_version', '=', spent.token_version)
        .executeTakeFirst());
    if (!user) throw new ApiError('invalid_grant', 'This grant has been used or has expired. Start pairing again.');

    const id = randomUUID();
    const identity = { id, user_id: user.id, credential_digest: digestOf(credential), name, port };
    await tx
      .insertInto('pairings')
      .values({ ...identity, ...columns, state: 'ready', created_at: now, last_seen_at: now })
      .execute();
    return { pairing_id: id, credential, user_id: user.id, username: user.username, ...shown };
  });
}
