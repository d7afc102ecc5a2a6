import { open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { makePrivateFolder, replacePrivateFile, syncFolder } from '../../durable-files.ts';
import { errorMessage } from '../../system-errors.ts';
import { signOutEveryone } from '../access/sign-out-everyone.ts';
import { withInstallation } from '../installation.ts';
import { ringPath } from '../keys/keyring-file.ts';
import { configuredBlobStore } from '../platform/blob-store.ts';
import { createKeyFile, type DataKey, readDataKey } from '../platform/data-key.ts';
import { exclusively } from '../platform/process-lock.ts';
import type { Settings } from '../platform/settings.ts';
import { restoreFolder } from '../platform/unfinished-restore.ts';
import { type PlainBytes, unlockAgeFile } from './age-file.ts';
import { type Manifest, type Report, readManifest, readPart } from './format.ts';
import { adoptScratch, createScratch, insertRows, moveScratchIntoPlace, removeDatabase } from './scratch-database.ts';
import { unpackTar } from './tar.ts';
import { checkTarget, claimBlobStore, isClaimed } from './target.ts';

export interface RestoreOptions {
  path: string;
  /** Asked only once the installation is known to be empty. */
  passphrase: () => Promise<string>;
  report: Report;
  signsOutEveryone: boolean;
}

async function verify(plain: PlainBytes, report: Report): Promise<Manifest> {
  const entries = unpackTar(plain((fraction) => report('Checking the backup', fraction)));
  const manifest = await readManifest(entries);
  for await (const entry of entries) await readPart(entry);
  return manifest;
}

async function installKey(settings: Settings, { data_key }: Manifest): Promise<DataKey> {
  const present = readDataKey(settings);
  if (present && (settings.encryptionKey || present.secret === data_key)) return present;
  // It may be the only key to a database elsewhere.
  if (present) await rename(present.source, `${present.source}.replaced-${Date.now()}`);
  return createKeyFile(settings.dataDir, data_key);
}

async function unpack(
  settings: Settings,
  key: DataKey,
  entries: ReturnType<typeof unpackTar>,
  isSecondAttempt: boolean,
): Promise<void> {
  const { dataDir } = settings;
  const blobs = await configuredBlobStore(settings, key);
  const scratch = await createScratch(dataDir, key, (await readManifest(entries)).schema_version);
  try {
    scratch.exec('begin');
    for await (const entry of entries) {
      const part = await readPart(entry);
      if (part.kind === 'rows') {
        insertRows(scratch, part.table, part.rows);
      } else if (part.kind === 'file') {
        // Whoever sets SECRET_KEY wants no signing key in the folder.
        if (settings.secretKey && join(dataDir, part.name) === ringPath(dataDir)) continue;
        await makePrivateFolder(dirname(join(dataDir, part.name)));
        await replacePrivateFile(join(dataDir, part.name), part.text);
      } else {
        if (isSecondAttempt) await blobs.remove(part.key);
        await blobs.write(part.key, async (append) => {
          for await (const bytes of part.body) await append(bytes);
        });
      }
    }
    scratch.exec('commit');
  } finally {
    scratch.close();
  }
}

/** The database comes last, in one step. Until then the installation counts as empty. */
async function install(
  settings: Settings,
  plain: PlainBytes,
  manifest: Manifest,
  { report, signsOutEveryone }: RestoreOptions,
): Promise<void> {
  const { dataDir, databaseUrl } = settings;
  // A server may have been started while the backup was checked. None starts from here on.
  const state = await checkTarget(settings).catch(async (error: unknown) => {
    if (!(await isClaimed(settings))) await finish(dataDir);
    throw error;
  });
  if (state === 'all-but-done') {
    await finish(dataDir);
    throw new Error('Another restore has finished on this installation meanwhile.');
  }
  await claimBlobStore(settings);
  await removeDatabase(dataDir);
  const key = await installKey(settings, manifest);
  await unpack(settings, key, unpackTar(plain((fraction) => report('Restoring', fraction))), state === 'interrupted');
  await adoptScratch(settings, key, manifest, signsOutEveryone);
  if (!databaseUrl) return moveScratchIntoPlace(dataDir, key);
  report('Copying into PostgreSQL', 0);
  await (await import('./postgres.ts')).copyToPostgres(restoreFolder(dataDir), key, databaseUrl);
}

async function finish(dataDir: string): Promise<void> {
  await rm(restoreFolder(dataDir), { recursive: true, force: true });
  await syncFolder(dataDir);
}

/** Gives the time of the backup, or null if all there was to do was to tidy up after an earlier restore. */
export async function restore(settings: Settings, options: RestoreOptions): Promise<string | null> {
  const { path, passphrase, report } = options;
  const { dataDir } = settings;
  const file = await open(path).catch((error: unknown) => {
    throw new Error(`${path} cannot be read: ${errorMessage(error)}`);
  });
  try {
    if ((await checkTarget(settings)) === 'all-but-done') {
      await finish(dataDir);
      // The interrupted run may not have been asked to.
      if (options.signsOutEveryone) await withInstallation(settings, (db) => signOutEveryone(db, settings));
      return null;
    }
    const plain = await unlockAgeFile(file, await passphrase());
    const manifest = await verify(plain, report);
    await makePrivateFolder(restoreFolder(dataDir));
    await exclusively(join(restoreFolder(dataDir), 'lock'), 'Another restore is running on this data folder.', () =>
      install(settings, plain, manifest, options),
    );
    await finish(dataDir);
    return manifest.created_at;
  } finally {
    await file.close();
  }
}
