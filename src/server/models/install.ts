import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { rename, rm, stat, statfs, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { makePrivateFolder, replacePrivateFile, syncFolder } from '../../durable-files.ts';
import { distPath } from '../../package-files.ts';
import type { ModelProgress } from '../../protocol/models.ts';
import { partPath } from '../../speech/models/families.ts';
import { machineMemory } from '../../speech/models/memory.ts';
import { errorMessage, isDiskFull } from '../../system-errors.ts';
import type { Entry } from './catalogue.ts';
import { download, sizeOf } from './download.ts';
import { installedPath, MANIFEST_FILE, type Manifest, modelsPath } from './folder.ts';
import { downloadPath } from './list.ts';
import { PUBLISHED } from './published.ts';
import type { Unpacking } from './unpack.ts';

export interface InstallOptions {
  /** A copy of the download, for a server with no network. */
  from?: string;
  onProgress(progress: ModelProgress): void;
  signal: AbortSignal;
}

function inMebibytes(bytes: number): string {
  return `${Math.ceil(bytes / 1024 ** 2)} MiB`;
}

async function requireRoom(dataDir: string, entry: Entry, bytesToDownload: number): Promise<void> {
  if (entry.memory_bytes && entry.memory_bytes > machineMemory()) {
    const [needed, present] = [entry.memory_bytes, machineMemory()].map(inMebibytes);
    throw new Error(`${entry.name} needs about ${needed} of memory, and this machine has ${present}.`);
  }
  const { bavail, bsize } = await statfs(modelsPath(dataDir));
  const [needed, free] = [bytesToDownload + entry.unpacked_bytes, bavail * bsize];
  if (needed > free) {
    throw new Error(`${entry.name} needs ${inMebibytes(needed)} of disk space, and ${inMebibytes(free)} is free.`);
  }
}

async function isGenuine(path: string, entry: Entry, { onProgress, signal }: InstallOptions): Promise<boolean> {
  if (sizeOf(path) !== entry.bytes) return false;
  const hash = createHash('sha256');
  const stream = createReadStream(path, { signal });
  for await (const chunk of stream) {
    hash.update(chunk);
    onProgress({ step: 'verifying', fraction: stream.bytesRead / entry.bytes });
  }
  return hash.digest('hex') === entry.sha256;
}

/** The path of a file with the entry's SHA-256. Nothing else is ever parsed. */
async function obtain(dataDir: string, entry: Entry, options: InstallOptions): Promise<string> {
  const { from, onProgress, signal } = options;
  const expected = `${entry.name} has ${entry.bytes} bytes and the SHA-256 ${entry.sha256}.`;
  if (from !== undefined) {
    const status = await stat(from).catch(() => null);
    if (!status?.isFile()) throw new Error(`There is no file at ${JSON.stringify(from)}.`);
    await requireRoom(dataDir, entry, 0);
    if (await isGenuine(from, entry, options)) return from;
    throw new Error(`${JSON.stringify(from)} is not the right file. ${expected}`);
  }
  const path = downloadPath(dataDir, entry.id);
  await requireRoom(dataDir, entry, entry.bytes - sizeOf(path));
  await makePrivateFolder(dirname(path));
  onProgress({ step: 'downloading', fraction: Math.min(1, sizeOf(path) / entry.bytes) });
  await download({ entry, path, signal, onProgress: (fraction) => onProgress({ step: 'downloading', fraction }) });
  if (await isGenuine(path, entry, options)) return path;
  await rm(path);
  throw new Error(`The download is not the right file, and was deleted. ${expected}`);
}

async function unpackApart(workerData: Unpacking, { onProgress, signal }: InstallOptions): Promise<void> {
  const thread = new Worker(distPath('server', 'models', 'unpack-thread.js'), { workerData, execArgv: [], env: {} });
  thread.on('message', (fraction: number) => onProgress({ step: 'unpacking', fraction }));
  try {
    await once(thread, 'exit', { signal });
  } catch (error) {
    if (signal.aborted || isDiskFull(error)) throw error;
    throw new Error(`The archive cannot be used: ${errorMessage(error)}.`);
  } finally {
    // It may still fail while it is being stopped.
    await thread.on('error', () => {}).terminate();
  }
}

function manifestOf({ id, name, family, sha256, language, memory_bytes }: Entry): Manifest {
  // An admin may give one id to different files in turn, whose voiceprints must not be compared.
  const voice_id = PUBLISHED.some((entry) => entry.id === id) ? id : `${id}-${sha256.slice(0, 12)}`;
  return { id, name, family, sha256, language, memory_bytes, voice_id };
}

/** Gives the one folder for half-made and half-removed models, cleared of what a killed process left. */
export async function clearScratch(dataDir: string): Promise<string> {
  const path = modelsPath(dataDir, 'scratch');
  await rm(path, { recursive: true, force: true });
  return path;
}

/** The model appears whole, by one rename, or not at all. The caller holds the lock on the files. */
export async function installFiles(dataDir: string, entry: Entry, options: InstallOptions): Promise<void> {
  const folder = await clearScratch(dataDir);
  try {
    const archive = await obtain(dataDir, entry, options);
    await makePrivateFolder(folder);
    if (entry.files)
      await unpackApart({ archive, folder, files: entry.files, mostBytes: entry.unpacked_bytes }, options);
    else await writeFile(partPath(folder, 'model'), createReadStream(archive), { mode: 0o600, flush: true });
    await replacePrivateFile(`${folder}/${MANIFEST_FILE}`, JSON.stringify(manifestOf(entry)));
    await makePrivateFolder(installedPath(dataDir));
    await rm(installedPath(dataDir, entry.id), { recursive: true, force: true });
    await rename(folder, installedPath(dataDir, entry.id));
    await syncFolder(installedPath(dataDir));
    await rm(downloadPath(dataDir, entry.id), { force: true });
  } catch (error) {
    throw isDiskFull(error) ? new Error('The disk is full. Free some space, then try again to carry on.') : error;
  } finally {
    await clearScratch(dataDir);
  }
}
