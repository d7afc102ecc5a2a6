import type { Role } from '../../protocol/accounts.ts';

export const ROLE_NAMES: Record<Role, string> = { owner: 'Owner', admin: 'Administrator', user: 'User' };
