import { randomBytes } from 'node:crypto';
import { audit, SHELL } from '../platform/audit-trail.ts';
import { EVERYTHING } from '../platform/locks.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { resetPassword } from './administration.ts';
import { hashNewPassword } from './passwords.ts';
import { removeTotp } from './totp.ts';
import { findUserByName } from './users.ts';

export interface ShellReset {
  /** Made here, so that no password passes through a command line or the shell's history. */
  temporaryPassword: string;
  stillNeedsTotp: boolean;
  isActive: boolean;
}

/** Recovery for someone with a shell on the server. Only this, and no admin, can take away another's second factor. */
export async function resetFromShell(
  db: Database,
  username: string,
  options: { removeTotp?: boolean },
): Promise<ShellReset> {
  const temporaryPassword = randomBytes(12)
    .toString('hex')
    .replace(/(.{6})(?!$)/g, '$1-');
  const passwordHash = await hashNewPassword(temporaryPassword);
  return write(db, EVERYTHING, async (tx) => {
    const user = await findUserByName(tx, username);
    if (!user) throw new Error(`There is no user named ${JSON.stringify(username)}.`);
    await resetPassword(tx, SHELL, user, passwordHash);
    if (options.removeTotp && user.totp_secret) {
      await removeTotp(tx, user.id);
      await audit(tx, SHELL, 'totp_disabled', { targetId: user.id });
    }
    return {
      temporaryPassword,
      stillNeedsTotp: !options.removeTotp && user.totp_secret !== null,
      isActive: user.is_active === 1,
    };
  });
}
