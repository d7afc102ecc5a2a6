import { Command } from 'commander';

async function resetPassword(name: string, options: { removeTotp?: boolean }): Promise<void> {
  const { loadSettings } = await import('../server/settings.ts');
  const { withInstallation } = await import('../server/installation.ts');
  const { resetFromShell } = await import('../server/accounts/shell-reset.ts');
  const reset = await withInstallation(loadSettings(), (db) => resetFromShell(db, name, options));
  console.log(reset.temporaryPassword);
  console.error('That password must be changed at the next sign-in. All sessions and tokens of this user have ended.');
  if (reset.stillNeedsTotp)
    console.error('Two-step sign-in is still on. If the authenticator is lost, add --remove-totp.');
  if (!reset.isActive) console.error('This user is deactivated, and cannot sign in until an admin reactivates them.');
}

export function usersCommand(): Command {
  const users = new Command('users').description('recover an account');
  users
    .command('reset-password')
    .description('print a new, temporary password for a user')
    .argument('<name>')
    .option('--remove-totp', 'also turn off their two-step sign-in')
    .action(resetPassword);
  return users;
}
