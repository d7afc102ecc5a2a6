import type { Role, UpdateUser } from '../../protocol/accounts.ts';
import { mayManageRole } from '../../protocol/roles.ts';
import { supersedeResets } from '../access/creations.ts';
import { revokePairings } from '../access/pairings.ts';
import { revokeAllTokens } from '../access/revocation.ts';
import { ApiError } from '../http/errors.ts';
import { type Actor, audit } from '../platform/audit-trail.ts';
import type { Database, Transaction, UserRow } from '../platform/tables.ts';
import { clearAccountCounters } from './sign-in-counters.ts';
import { findUser, setPassword } from './users.ts';

export function requireRank(admin: UserRow, role: Role): void {
  if (!mayManageRole(admin, role)) throw new ApiError('forbidden', 'You cannot grant or act on a role above your own.');
}

export async function findManagedUser(db: Database, admin: UserRow, id: string): Promise<UserRow> {
  const user = await findUser(db, id);
  requireRank(admin, user.role);
  return user;
}

/** Someone else now knows the password, so its user must change it (A6). */
export async function resetPassword(tx: Transaction, actor: Actor, user: UserRow, passwordHash: string): Promise<void> {
  await audit(tx, actor, 'password_reset', { targetId: user.id });
  await supersedeResets(tx, user.id);
  await setPassword(tx, actor, user.id, passwordHash, 'for-user');
  await clearAccountCounters(tx, user.username);
}

async function requireAnOwner(tx: Transaction): Promise<void> {
  await tx
    .selectFrom('users')
    .select('id')
    .where('role', '=', 'owner')
    .where('is_active', '=', 1)
    .executeTakeFirstOrThrow(
      () => new ApiError('last_owner', 'The server needs an active owner. Make another one first.'),
    );
}

/** Changes a role or activation. It throws, undoing its transaction, if that leaves no active owner (A1). */
export async function changeStanding(
  tx: Transaction,
  actor: Actor,
  user: UserRow,
  { role, is_active }: Omit<UpdateUser, 'password'>,
): Promise<void> {
  const targetId = user.id;
  const update = tx.updateTable('users').where('id', '=', targetId);
  if (role !== undefined && role !== user.role) {
    await update.set({ role }).execute();
    await tx.deleteFrom('invitations').where('created_by', '=', targetId).execute();
    await audit(tx, actor, 'role_changed', { targetId, detail: `${user.role} to ${role}` });
  }
  if (is_active !== undefined && is_active !== Boolean(user.is_active)) {
    await update.set({ is_active: is_active ? 1 : 0 }).execute();
    await audit(tx, actor, is_active ? 'user_reactivated' : 'user_deactivated', { targetId });
    if (!is_active) {
      await revokePairings(tx, actor, targetId);
      await revokeAllTokens(tx, actor, targetId);
    }
  }
  await requireAnOwner(tx);
}
