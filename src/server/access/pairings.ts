import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { Pairing } from '../../protocol/companion.ts';
import { UNCONFIRMED_PAIRING_MINUTES } from '../../protocol/limits.ts';
import { type Actor, audit } from '../platform/audit-trail.ts';
import type { Database, PairingRow, Transaction } from '../platform/tables.ts';

const OFFLINE_AFTER_MS = 60_000;

/** For a query on `pairings`. One that was not confirmed in time counts as gone, even before it is cleared (C23). */
export function isInForce(): RawBuilder<SqlBool> {
  const oldest = Date.now() - UNCONFIRMED_PAIRING_MINUTES * 60_000;
  return sql<SqlBool>`(pairings.is_confirmed = 1 or pairings.created_at > ${oldest})`;
}

/** The confirmed ones come first, newest first. */
export function findPairings(db: Database, userId: string): Promise<PairingRow[]> {
  return db
    .selectFrom('pairings')
    .selectAll()
    .where('user_id', '=', userId)
    .where(isInForce())
    .orderBy('is_confirmed', 'desc')
    .orderBy('created_at', 'desc')
    .execute();
}

export function presentPairing({ id, name, port, state, is_confirmed, created_at, last_seen_at }: PairingRow): Pairing {
  return {
    id,
    name,
    port,
    is_confirmed: is_confirmed === 1,
    state: !is_confirmed || Date.now() - last_seen_at > OFFLINE_AFTER_MS ? 'offline' : state,
    created_at: new Date(created_at).toISOString(),
    last_seen_at: new Date(last_seen_at).toISOString(),
  };
}

/** Gives how many ended. Their credentials and tokens fail from the next request (C20). */
export async function revokePairings(
  tx: Transaction,
  actor: Actor,
  userId: string,
  only: { id?: string; is_confirmed?: 0 } = {},
): Promise<number> {
  const revoked = await tx
    .deleteFrom('pairings')
    .where((pairing) => pairing.and({ ...only, user_id: userId }))
    .returning('id')
    .execute();
  for (const { id } of revoked) await audit(tx, actor, 'companion_revoked', { targetId: userId, detail: id });
  return revoked.length;
}
