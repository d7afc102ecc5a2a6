import type { SigningKeys } from '../../protocol/security.ts';
import type { Database } from '../platform/tables.ts';
import type { Ring } from './keyring-file.ts';

/** Each key, without its secret, and how many unexpired tokens it has signed. */
export async function describeKeys(db: Database, ring: Ring): Promise<SigningKeys['items']> {
  const counts = await db
    .selectFrom('issued_tokens')
    .select(({ fn }) => ['kid', fn.countAll<number>().as('count')])
    .where('expires_at', '>', Date.now())
    .groupBy('kid')
    .execute();
  return Object.keys(ring.keys).map((kid) => ({
    kid,
    is_active: kid === ring.active,
    created_at: ring.created?.[kid] ?? null,
    live_tokens: counts.find((row) => row.kid === kid)?.count ?? 0,
  }));
}
