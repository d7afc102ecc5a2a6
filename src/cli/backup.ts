import { resolve } from 'node:path';
import { Command } from 'commander';
import { withProgress } from './backup-progress.ts';
import { readPassphrase } from './passphrase.ts';

const SHORT_PASSPHRASE = 12;

async function backup(file: string, options: { skipDamagedAudio?: boolean }): Promise<void> {
  const { loadSettings } = await import('../server/platform/settings.ts');
  const { refuseExisting } = await import('../server/backup/age-file.ts');
  const { backUp } = await import('../server/backup/backup.ts');
  const [settings, path] = [loadSettings(), resolve(file)];
  refuseExisting(path);
  const passphrase = await readPassphrase({ isNew: true });
  if (passphrase.length < SHORT_PASSPHRASE) console.error('That passphrase is short enough to be guessed.');

  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new Error('Interrupted. No backup was written.'));
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  const onDamagedAudio = options.skipDamagedAudio
    ? (problem: string): void => console.error(`${problem} It is left out.`)
    : undefined;
  await withProgress((report) => backUp(settings, { path, passphrase, report, signal: stop.signal, onDamagedAudio }));
  console.log(`Backed up to ${path}`);
  console.error(
    "It holds the keys too, but not your settings or installed models' files. Only the passphrase opens it.",
  );
}

export function backupCommand(): Command {
  return new Command('backup')
    .description('write everything to one encrypted file, while the server runs')
    .argument('<file>')
    .option('--skip-damaged-audio', 'leave out audio that is damaged or missing, instead of failing')
    .action(backup);
}
