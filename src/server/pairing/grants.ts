import { randomBytes, randomUUID } from 'node:crypto';
import type { Grant, Redeemed } from '../../protocol/companion.ts';
import { type Maker, recordCreation } from '../access/creations.ts';
import { digestOf } from '../access/digest.ts';
import { ApiError } from '../http/errors.ts';
import { audit } from '../platform/audit-trail.ts';
import { accountLock, SIGN_INS, shared } from '../platform/locks.ts';
import type { UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { newControlSecret } from './control.ts';

const GRANT_MS = 60_000;

function invalidGrant(): ApiError {
  return new ApiError('invalid_grant', 'This grant has been used or has expired. Start pairing again.');
}

/** All that the browser carries in a pairing (C18). The address is always that of `WEB_APP_URL`. */
export async function createGrant({ db, settings }: Services, user: UserRow, maker: Maker): Promise<Grant> {
  const { protocol, hostname, port } = new URL(settings.origin);
  if (protocol !== 'https:') throw new ApiError('conflict', 'A Companion can pair only when WEB_APP_URL is https.');
  const grant = randomBytes(32).toString('base64url');
  const now = Date.now();
  await write(db, [SIGN_INS], async (tx) => {
    await tx.deleteFrom('companion_grants').where('expires_at', '<', now).execute();
    await tx
      .insertInto('companion_grants')
      .values({
        digest: digestOf(grant),
        user_id: user.id,
        token_version: user.token_version,
        expires_at: now + GRANT_MS,
        jti: maker.maker_jti,
        address: maker.address,
      })
      .execute();
  });
  return { grant, api_protocol: 'https', api_host: hostname, api_port: Number(port || 443) };
}

/** Makes a pairing, which opens nothing until the Companion has stored it and confirmed (C10). */
export async function redeemGrant(
  { db, secrets }: Services,
  { grant, name, port }: { grant: string; name: string; port: number },
  address: string,
): Promise<Redeemed> {
  const { user_id } = await db
    .selectFrom('companion_grants')
    .select('user_id')
    .where('digest', '=', digestOf(grant))
    .executeTakeFirstOrThrow(invalidGrant);
  const credential = randomBytes(32).toString('base64url');
  const { columns, shown } = await newControlSecret(secrets, 1);
  // No gate knows this caller, so the account is locked here: a revocation either finds the pairing or ends the grant.
  return write(db, [shared(accountLock(user_id)), SIGN_INS], async (tx) => {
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
    if (!spent || !user) throw invalidGrant();

    const id = randomUUID();
    const identity = { id, user_id: user.id, credential_digest: digestOf(credential), name, port };
    await tx
      .insertInto('pairings')
      .values({ ...identity, ...columns, state: 'ready', created_at: now, last_seen_at: now })
      .execute();
    await recordCreation(tx, { maker_id: user.id, maker_jti: spent.jti, address: spent.address }, 'pairing', id);
    await audit(tx, { userId: user.id, address }, 'companion_pairing_begun', { detail: id });
    return { pairing_id: id, credential, user_id: user.id, username: user.username, ...shown };
  });
}
