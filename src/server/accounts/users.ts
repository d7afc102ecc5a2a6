import { randomUUID } from 'node:crypto';
import type { Role, User } from '../../protocol/accounts.ts';
import { revokeAllTokens } from '../access/revocation.ts';
import { ApiError } from '../http/errors.ts';
import type { Actor } from '../platform/audit-trail.ts';
import type { Database, Transaction, UserRow } from '../platform/tables.ts';

/** Names that differ only in case, width or invisible characters are one name. */
export function usernameKey(username: string): string {
  return username
    .normalize('NFKC')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .trim()
    .toLowerCase();
}

export function findUserByName(db: Database, username: string): Promise<UserRow | undefined> {
  return db.selectFrom('users').selectAll().where('username_key', '=', usernameKey(username)).executeTakeFirst();
}

export function usernameTaken(): ApiError {
  return new ApiError('conflict', 'That username is taken.');
}

export async function insertUser(
  tx: Transaction,
  user: { username: string; password_hash: string; role: Role; must_change_password?: 1 },
): Promise<UserRow> {
  const created = await tx
    .insertInto('users')
    .values({ ...user, id: randomUUID(), username_key: usernameKey(user.username), created_at: Date.now() })
    .onConflict((conflict) => conflict.column('username_key').doNothing())
    .returningAll()
    .executeTakeFirst();
  if (!created) throw usernameTaken();
  return created;
}

export function findUser(db: Database, id: string): Promise<UserRow> {
  return db
    .selectFrom('users')
    .selectAll()
    .where('id', '=', id)
    .executeTakeFirstOrThrow(() => new ApiError('not_found', 'There is no such user.'));
}

/** Every token of the user ends with the old password (T3). */
export async function setPassword(
  tx: Transaction,
  actor: Actor,
  id: string,
  password_hash: string,
  chosen: 'by-user' | 'for-user',
): Promise<UserRow> {
  const must_change_password = chosen === 'for-user' ? 1 : 0;
  await tx.updateTable('users').set({ password_hash, must_change_password }).where('id', '=', id).execute();
  return revokeAllTokens(tx, actor, id);
}

export function presentUser(user: UserRow): User {
  return {
    id: user.id,
    username: user.username,
    role: user.role,
    is_active: user.is_active === 1,
    must_change_password: user.must_change_password === 1,
    totp_enabled: user.totp_secret !== null,
  };
}
