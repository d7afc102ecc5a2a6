import { Command } from 'commander';
import type { Settings } from '../server/platform/settings.ts';

async function resetPassword(name: string, options: { removeTotp?: boolean }): Promise<void> {
  const { loadSettings } = await import('../server/platform/settings.ts');
  const { withInstallation } = await import('../server/installation.ts');
  const { resetFromShell } = await import('../server/accounts/shell-reset.ts');
  const reset = await withInstallation(loadSettings(), (db) => resetFromShell(db, name, options));
  console.log(reset.temporaryPassword);
  console.error('That password must be changed at the next sign-in. All sessions and tokens of this user have ended.');
  if (reset.stillNeedsTotp)
    console.error('Two-step sign-in is still on. If the authenticator is lost, add --remove-totp.');
  if (!reset.isActive) console.error('This user is deactivated, and cannot sign in until an admin reactivates them.');
}

export function adviseAfterSignOut({ secretKey }: Settings): void {
  console.error('All sessions, API tokens, invitations and Companion pairings have ended.');
  console.error(
    secretKey
      ? 'SECRET_KEY cannot be replaced from here. If someone else may have it, as every backup does, set another.'
      : 'The signing keys are new.',
  );
}

async function signOutEveryone(): Promise<void> {
  const { loadSettings } = await import('../server/platform/settings.ts');
  const { withInstallation } = await import('../server/installation.ts');
  const access = await import('../server/access/sign-out-everyone.ts');
  const settings = loadSettings();
  await withInstallation(settings, (db) => access.signOutEveryone(db, settings));
  adviseAfterSignOut(settings);
}

export function usersCommand(): Command {
  const users = new Command('users').description('recover an account, or sign everyone out');
  users
    .command('reset-password')
    .description('print a new, temporary password for a user')
    .argument('<name>')
    .option('--remove-totp', 'also turn off their two-step sign-in')
    .action(resetPassword);
  users
    .command('sign-out-everyone')
    .description('end all sessions, tokens, invitations and pairings, and replace the signing keys')
    .action(signOutEveryone);
  return users;
}
