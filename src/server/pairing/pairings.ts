import type { Pairing } from '../../protocol/companion.ts';
import { type Actor, audit } from '../audit/trail.ts';
import type { Database, PairingRow, Transaction } from '../platform/tables.ts';

const OFFLINE_AFTER_MS = 60_000;

/** Newest first. */
export function findPairings(db: Database, userId: string): Promise<PairingRow[]> {
  return db
    .selectFrom('pairings')
    .selectAll()
    .where('user_id', '=', userId)
    .where('is_confirmed', '=', 1)
    .orderBy('created_at', 'desc')
    .execute();
}

export function presentPairing({ id, name, port, state, created_at, last_seen_at }: PairingRow): Pairing {
  return {
    id,
    name,
    port,
    state: Date.now() - last_seen_at > OFFLINE_AFTER_MS ? 'offline' : state,
    created_at: new Date(created_at).toISOString(),
    last_seen_at: new Date(last_seen_at).toISOString(),
  };
}

/** False when the user has no such pairing. Its credential and tokens fail from the next request (C20). */
export async function revokePairing(tx: Transaction, actor: Actor, userId: string, id: string): Promise<boolean> {
  const revoked = await tx
    .deleteFrom('pairings')
    .where('id', '=', id)
    .where('user_id', '=', userId)
    .returning('id')
    .executeTakeFirst();
  if (revoked) await audit(tx, actor, 'companion_revoked', { targetId: userId, detail: id });
  return revoked !== undefined;
}
