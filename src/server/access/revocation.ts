import { CompiledQuery } from 'kysely';
import type { Claims } from '../keys/tokens.ts';
import { type Actor, SHELL } from '../platform/audit-trail.ts';
import { isPostgres } from '../platform/database.ts';
import type { Database, Transaction, UserRow } from '../platform/tables.ts';
import { revokePairings } from './pairings.ts';
import { auditCreations } from './standing-creations.ts';

// Written out, because it runs on every request and building it would cost more than running it.
const USER_UNLESS_REVOKED = `
  select * from users
  where id = $1 and token_version = $2 and is_active = 1 and not exists (select 1 from revoked_jwts where jti = $3)`;
const FOR_SQLITE = USER_UNLESS_REVOKED.replaceAll(/\$\d/g, '?');

// A few at a time, so that no request pays for a long backlog.
const PRUNED_AT_ONCE = 1000;

/** The token's user, unless the token or the user has been revoked. Always asks the database. */
export async function userUnlessRevoked(db: Database, { sub, tv, jti }: Claims): Promise<UserRow | undefined> {
  const query = isPostgres(db) ? USER_UNLESS_REVOKED : FOR_SQLITE;
  const { rows } = await db.executeQuery<UserRow>(CompiledQuery.raw(query, [sub, tv, jti]));
  return rows[0];
}

/** An expired token fails by itself, so its rows can go (T6). */
export async function pruneExpired(tx: Transaction): Promise<void> {
  for (const table of ['revoked_jwts', 'issued_tokens'] as const) {
    const expired = tx.selectFrom(table).select('jti').where('expires_at', '<', Date.now()).limit(PRUNED_AT_ONCE);
    await tx.deleteFrom(table).where('jti', 'in', expired).execute();
  }
}

/** Its grants and unconfirmed pairings go too: a pairing must not appear after the token's work has been shown (T10). */
export async function revokeToken(
  tx: Transaction,
  actor: Actor,
  userId: string,
  jti: string,
  expiresAt: number,
): Promise<void> {
  await tx.deleteFrom('companion_grants').where('jti', '=', jti).execute();
  const begun = await tx
    .selectFrom('creations')
    .select('subject_id')
    .where('maker_jti', '=', jti)
    .where('kind', '=', 'pairing')
    .execute();
  for (const { subject_id: id } of begun) await revokePairings(tx, actor, userId, { id, is_confirmed: 0 });
  await pruneExpired(tx);
  await tx.deleteFrom('issued_tokens').where('jti', '=', jti).execute();
  await tx
    .insertInto('revoked_jwts')
    .values({ jti, expires_at: Math.ceil(expiresAt) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  await auditCreations(tx, actor, { userId, jti });
}

/**
 * Also ends their invitations and unconfirmed pairings, which a stolen token may have made (C23), and audits what
 * remains (T10). Gives the user with the new version.
 */
export async function revokeAllTokens(tx: Transaction, actor: Actor, userId: string): Promise<UserRow> {
  await tx.deleteFrom('issued_tokens').where('user_id', '=', userId).execute();
  await tx.deleteFrom('invitations').where('created_by', '=', userId).execute();
  await revokePairings(tx, actor, userId, { is_confirmed: 0 });
  await auditCreations(tx, actor, { userId });
  return tx
    .updateTable('users')
    .set((user) => ({ token_version: user('token_version', '+', 1) }))
    .where('id', '=', userId)
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** For a shell command that has ended everybody's tokens in another way: what `revokeAllTokens` does beside that. */
export async function followUpRevokingEveryone(tx: Transaction): Promise<void> {
  await tx.deleteFrom('companion_grants').execute();
  for (const { id: userId } of await tx.selectFrom('users').select('id').execute()) {
    await revokePairings(tx, SHELL, userId, { is_confirmed: 0 });
    await auditCreations(tx, SHELL, { userId });
  }
}
