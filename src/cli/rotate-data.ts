import { Command } from 'commander';
import type { Settings } from '../server/platform/settings.ts';
import type { Replaced } from '../server/rekey/break-in.ts';
import { withProgress } from './backup-progress.ts';
import { adviseAfterSignOut } from './users.ts';

interface Flags {
  signOutEveryone?: boolean;
  afterBreakIn?: boolean;
  skipDamagedAudio?: boolean;
}

function showReplaced({ accounts, services }: Replaced, { tls }: Settings): void {
  console.error('Two-step sign-in is off for everyone. Give each user their password, which they must then change:');
  for (const { user, temporaryPassword } of accounts) {
    console.log([user.username, user.is_active ? user.role : 'deactivated', temporaryPassword].join('\t'));
  }
  for (const url of services) console.error(`The service at ${url} was turned off. Revoke its API key there.`);
  console.error(
    tls === 'self-signed'
      ? 'The next start makes a new certificate.'
      : 'If the key of your own certificate could be read too, replace it.',
  );
}

async function nextStep(settings: Settings): Promise<string> {
  const { dataKeyPath } = await import('../server/platform/data-key.ts');
  const { keepsKeyInFile } = await import('../server/rekey/keys.ts');
  if (keepsKeyInFile(settings)) {
    return `The new key is in ${dataKeyPath(settings.dataDir)}. Replace any copy that you keep, and start the server.`;
  }
  if (!settings.newEncryptionKey) return 'DATA_ENCRYPTION_KEY holds the new key. Start the server.';
  return (
    'Now set DATA_ENCRYPTION_KEY to the value of NEW_DATA_ENCRYPTION_KEY for every server and worker, ' +
    'remove NEW_DATA_ENCRYPTION_KEY, and start them.'
  );
}

async function rotateData(flags: Flags): Promise<void> {
  const { loadSettings } = await import('../server/platform/settings.ts');
  const { rotateDataKey } = await import('../server/rekey/rotate.ts');
  const settings = loadSettings();
  const warn = (problem: string): void => console.error(problem);
  const rotated = await withProgress((report) => rotateDataKey(settings, { ...flags, report, warn }));
  console.log('The data is under the new key.');
  if (rotated.hasSignedOutEveryone) adviseAfterSignOut(settings);
  if (rotated.replaced) showReplaced(rotated.replaced, settings);
  console.error(await nextStep(settings));
  console.error('Earlier backups hold the old key, so make a new one.');
}

export function rotateDataCommand(): Command {
  return new Command('rotate-data')
    .description('replace the key that encrypts the data, with no server running; if interrupted, run it again')
    .option('--sign-out-everyone', 'also end all sessions, tokens, invitations and pairings, and the signing keys')
    .option(
      '--after-break-in',
      'as above, and reset all passwords, second factors, outside services and the certificate',
    )
    .option('--skip-damaged-audio', 'keep what is intact of audio that is damaged or missing, instead of stopping')
    .addHelpText(
      'after',
      '\nWith DATA_ENCRYPTION_KEY set, or to move to it, give the new key as NEW_DATA_ENCRYPTION_KEY.',
    )
    .action(rotateData);
}
