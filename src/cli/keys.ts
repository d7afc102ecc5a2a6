import { Command } from 'commander';
import { rotateDataCommand } from './rotate-data.ts';

function loadKeys(): Promise<typeof import('../server/access/key-rotation.ts')> {
  return import('../server/access/key-rotation.ts');
}

async function list(): Promise<void> {
  const { listSigningKeys } = await loadKeys();
  for (const { kid, is_active, created_at, live_tokens } of await listSigningKeys()) {
    console.log(
      [kid, is_active ? 'active' : 'retired', created_at ?? '-', `unexpired tokens: ${live_tokens}`].join('\t'),
    );
  }
}

async function rotate(options: { dropPrevious?: boolean }): Promise<void> {
  const { rotateSigningKey } = await loadKeys();
  console.log(await rotateSigningKey(options));
  console.error(
    options.dropPrevious ? 'Older keys are gone: everyone must sign in again.' : 'Older tokens still work.',
  );
}

async function prune(options: { force?: boolean }): Promise<void> {
  const { pruneSigningKeys } = await loadKeys();
  const { removed, kept } = await pruneSigningKeys(options);
  for (const kid of removed) console.log(`Removed ${kid}`);
  for (const kid of kept) console.log(`Kept ${kid}: it has unexpired tokens. --force ends them.`);
  if (removed.length + kept.length === 0) console.log('There are no retired keys.');
}

export function keysCommand(): Command {
  const keys = new Command('keys').description('manage the keys that sign tokens, and the one that encrypts the data');
  keys.command('list').description('show the signing keys, without their secrets').action(list);
  keys
    .command('rotate')
    .description('make a fresh signing key active, and print its id')
    .option('--drop-previous', 'also remove all older keys, which signs everyone out')
    .action(rotate);
  keys
    .command('prune')
    .description('remove retired signing keys')
    .option('--force', 'even those with unexpired tokens')
    .action(prune);
  return keys.addCommand(rotateDataCommand());
}
