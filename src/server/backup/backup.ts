import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../../system-errors.ts';
import { isInitialised } from '../accounts/setup.ts';
import { withInstallation } from '../installation.ts';
import { openKeyring } from '../keys/keyring.ts';
import { auditAlone, SHELL } from '../platform/audit-trail.ts';
import { type BlobStore, openBlob } from '../platform/blobs.ts';
import { DamagedAudio } from '../platform/encrypted-blobs.ts';
import { SCHEMA_VERSION } from '../platform/migrations/index.ts';
import { audioNamedBy, type NamedAudio } from '../platform/named-audio.ts';
import type { Settings } from '../platform/settings.ts';
import type { Storage } from '../platform/storage.ts';
import { writeAgeFile } from './age-file.ts';
import { holdingAudio } from './audio-hold.ts';
import { encodeRow, FORMAT, KEYRING_FILE, MANIFEST, type Manifest, OTHER_FILES, type Report } from './format.ts';
import { readingAhead } from './read-ahead.ts';
import { snapshotPages } from './snapshot.ts';
import { drain, type Entry, packTar, textEntry } from './tar.ts';

const READ_BYTES = 1024 ** 2;

export interface BackupOptions {
  path: string;
  passphrase: string;
  report: Report;
  signal: AbortSignal;
  /** If given, audio that is damaged or missing is left out and reported here. Otherwise it fails the backup. */
  onDamagedAudio?: (problem: string) => void;
}

class UnreadableAudio extends Error {}

async function* readAudio(blobs: BlobStore, { key, size, meeting }: NamedAudio): AsyncGenerator<Buffer> {
  const blob = openBlob(blobs, key, size);
  try {
    for (let offset = 0; offset < size; offset += READ_BYTES) yield await blob.read(offset, READ_BYTES);
  } catch (error) {
    if (!(error instanceof DamagedAudio) && errorCode(error) !== 'ENOENT') throw error;
    throw new UnreadableAudio(`Audio of the meeting ${meeting} is damaged or missing.`);
  }
}

async function isLeftOut(blobs: BlobStore, audio: NamedAudio, { onDamagedAudio }: BackupOptions): Promise<boolean> {
  if (!onDamagedAudio) return false;
  try {
    await drain(readAudio(blobs, audio));
    return false;
  } catch (error) {
    if (!(error instanceof UnreadableAudio)) throw error;
    onDamagedAudio(error.message);
    return true;
  }
}

async function* audioEntries(blobs: BlobStore, all: NamedAudio[], options: BackupOptions): AsyncGenerator<Entry> {
  const total = all.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  async function* counted(audio: NamedAudio): AsyncGenerator<Buffer> {
    for await (const bytes of readAudio(blobs, audio)) {
      options.signal.throwIfAborted();
      done += bytes.length;
      options.report('Saving the audio', done / total);
      yield bytes;
    }
  }
  for (const audio of all) {
    if (await isLeftOut(blobs, audio, options)) continue;
    yield { path: `audio/${audio.key}`, size: audio.size, body: counted(audio) };
  }
}

async function* entriesOf(settings: Settings, storage: Storage, options: BackupOptions): AsyncGenerator<Entry> {
  const manifest: Manifest = {
    format: FORMAT,
    schema_version: SCHEMA_VERSION,
    created_at: new Date().toISOString(),
    data_key: storage.dataKey.secret,
  };
  yield textEntry(MANIFEST, JSON.stringify(manifest));
  yield textEntry(`files/${KEYRING_FILE}`, JSON.stringify((await openKeyring(settings))()));
  for (const name of OTHER_FILES) {
    const path = join(settings.dataDir, name);
    if (existsSync(path)) yield textEntry(`files/${name}`, await readFile(path, 'utf8'));
  }

  // By key, since a meeting with one track shares that track's copy.
  const audio = new Map<string, NamedAudio>();
  let page = 0;
  for await (const { table, rows } of snapshotPages(settings.dataDir, storage)) {
    options.signal.throwIfAborted();
    for (const named of rows.flatMap(audioNamedBy)) audio.set(named.key, named);
    yield textEntry(`rows/${table}/${page++}.json`, `[${rows.map(encodeRow).join(',\n')}]`);
  }
  const all = [...audio.values()];
  yield* audioEntries(readingAhead(storage.blobs, all), all, options);
}

/** The server may be running. */
export function backUp(settings: Settings, options: BackupOptions): Promise<void> {
  return withInstallation(settings, async (db, storage) => {
    if (!(await isInitialised(db))) {
      throw new Error(`There is nothing to back up: ${settings.dataDir} is not set up. Use the server's settings.`);
    }
    options.report('Saving the database', 0);
    const archive = packTar(entriesOf(settings, storage, options));
    await holdingAudio(db, () => writeAgeFile(options.path, options.passphrase, archive)).catch((error: unknown) => {
      if (!(error instanceof UnreadableAudio)) throw error;
      throw new Error(`${error.message} To back up all the rest, add --skip-damaged-audio.`);
    });
    await auditAlone(db, SHELL, 'backup_created');
  });
}
