import type { Role } from './accounts.ts';

const RANK: Record<Role, number> = { user: 0, admin: 1, owner: 2 };

export function isAdmin(user: { role: Role }): boolean {
  return RANK[user.role] >= RANK.admin;
}

export function isAbove(role: Role, other: Role): boolean {
  return RANK[role] > RANK[other];
}

/** Nobody grants, invites to, or acts on a role above their own (A1). */
export function mayManageRole(actor: { role: Role }, role: Role): boolean {
  return isAdmin(actor) && RANK[actor.role] >= RANK[role];
}
