import { Command } from 'commander';
import type { Settings } from '../server/platform/settings.ts';
import { withProgress } from './backup-progress.ts';
import { readPassphrase } from './passphrase.ts';
import { adviseAfterSignOut } from './users.ts';

async function advise({ dataDir, encryptionKey }: Settings): Promise<void> {
  const { dataKeyPath } = await import('../server/platform/data-key.ts');
  const { readChoice, readManifest } = await import('../server/models/folder.ts');
  console.error(
    encryptionKey
      ? 'The data is encrypted under DATA_ENCRYPTION_KEY.'
      : `DATA_ENCRYPTION_KEY is not set, so the backup's key was written to ${dataKeyPath(dataDir)}.`,
  );
  const { recogniser, voice, text } = await readChoice(dataDir);
  for (const id of [recogniser, voice, text]) {
    if (!id || (await readManifest(dataDir, id))) continue;
    console.error(
      `The model ${id} is chosen, but its files are not in a backup. Run \`subrosa models install ${id}\`.`,
    );
  }
}

function adviseOnCredentials(settings: Settings, hasSignedOutEveryone: boolean): void {
  console.error('A restore brings back the credentials of its backup, even those that were revoked since.');
  if (hasSignedOutEveryone) adviseAfterSignOut(settings);
  else {
    console.error(
      'Its sessions, API tokens, invitations and Companion pairings work again. To end them all, as ' +
        '--sign-out-everyone would have, run `subrosa users sign-out-everyone`.',
    );
  }
  console.error(
    'Signing out cannot undo the rest: old passwords, second factors and used recovery codes work again, and accounts ' +
      'deactivated, roles lowered and shares ended since are as they were. Make those changes again.',
  );
}

async function restoreFrom(path: string, { signOutEveryone = false }): Promise<void> {
  const { loadSettings } = await import('../server/platform/settings.ts');
  const { restore } = await import('../server/backup/restore.ts');
  const settings = loadSettings();
  const passphrase = (): Promise<string> => readPassphrase({ isNew: false });
  const madeAt = await withProgress((report) =>
    restore(settings, { path, passphrase, report, signsOutEveryone: signOutEveryone }),
  );
  console.log(
    madeAt ? `Restored the backup of ${madeAt}` : `Finished the interrupted restore, with no need of ${path}`,
  );
  await advise(settings);
  adviseOnCredentials(settings, signOutEveryone);
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('bring a backup back, on an empty installation')
    .argument('<file>')
    .option('--sign-out-everyone', "end the backup's sessions, tokens, invitations, pairings and signing keys")
    .action(restoreFrom);
}
