import { randomBytes, randomUUID } from 'node:crypto';
import type { CreateInvitation, Invitation } from '../../protocol/accounts.ts';
import { digestOf } from '../access/digest.ts';
import { ApiError } from '../http/errors.ts';
import type { Database, Transaction, UserRow } from '../platform/tables.ts';

const DAY_MS = 24 * 60 * 60 * 1000;

export function invalidInvitation(): ApiError {
  return new ApiError(
    'invalid_invitation',
    'This invitation has been used, has expired or was withdrawn. Ask for a new one.',
  );
}

/** All that still work, or the one with this token. */
export async function findInvitations(db: Database, token?: string): Promise<Invitation[]> {
  const open = db
    .selectFrom('invitations')
    .innerJoin('users', 'users.id', 'created_by')
    .select(['invitations.id', 'invitations.role', 'expires_at', 'username as invited_by'])
    .where('expires_at', '>', Date.now())
    .orderBy('expires_at', 'desc');
  const rows = await (token === undefined ? open : open.where('digest', '=', digestOf(token))).execute();
  return rows.map((row) => ({ ...row, expires_at: new Date(row.expires_at).toISOString() }));
}

export async function insertInvitation(
  tx: Transaction,
  maker: UserRow,
  { role, expires_in_days }: CreateInvitation,
): Promise<Invitation & { token: string }> {
  const [id, token] = [randomUUID(), randomBytes(32).toString('base64url')];
  const expires_at = Date.now() + expires_in_days * DAY_MS;
  await tx.deleteFrom('invitations').where('expires_at', '<', Date.now()).execute();
  await tx
    .insertInto('invitations')
    .values({ id, digest: digestOf(token), role, created_by: maker.id, expires_at })
    .execute();
  return { id, role, invited_by: maker.username, expires_at: new Date(expires_at).toISOString(), token };
}

/** False when it was already gone. */
export async function removeInvitation(tx: Transaction, id: string): Promise<boolean> {
  const { numDeletedRows } = await tx.deleteFrom('invitations').where('id', '=', id).executeTakeFirstOrThrow();
  return numDeletedRows > 0n;
}
