import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { rename, rm, statfs, writeFile } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import { makePrivateFolder, replacePrivateFile, syncFolder } from '../../durable-files.ts';
import { distPath } from '../../package-files.ts';
import { CAMPPLUS_PREFIX, machineMemory, modelPartPath, needsPreparing, type Preparation } from '../../speech/index.ts';
import { errorMessage, isDiskFull } from '../../system-errors.ts';
import { type Entry, partsOf, versionOf } from './catalogue.ts';
import { sizeOf } from './download.ts';
import { installedPath, MANIFEST_FILE, type Manifest, modelsPath } from './folder.ts';
import { removeDownloads } from './list.ts';
import {
  bytesToDownload,
  type Copy,
  downloadCopies,
  findCopies,
  hashOf,
  type InstallOptions,
  shareOf,
  type Work,
} from './obtain.ts';
import { RESERVED_IDS } from './published.ts';
import type { Unpacking } from './unpack.ts';

function inMebibytes(bytes: number): string {
  return `${Math.ceil(bytes / 1024 ** 2)} MiB`;
}

async function requireRoom(dataDir: string, entry: Entry, bytesToCome: number): Promise<void> {
  if (entry.memory_bytes && entry.memory_bytes > machineMemory()) {
    const [needed, present] = [entry.memory_bytes, machineMemory()].map(inMebibytes);
    throw new Error(`${entry.name} needs about ${needed} of memory, and this machine has ${present}.`);
  }
  const { bavail, bsize } = await statfs(modelsPath(dataDir));
  const [needed, free] = [bytesToCome + entry.unpacked_bytes, bavail * bsize];
  if (needed > free) {
    throw new Error(`${entry.name} needs ${inMebibytes(needed)} of disk space, and ${inMebibytes(free)} is free.`);
  }
}

async function unpackApart(workerData: Unpacking | Preparation, { onProgress, signal }: Work): Promise<void> {
  const thread = new Worker(distPath('server', 'models', 'unpack-thread.js'), { workerData, execArgv: [], env: {} });
  thread.on('message', onProgress);
  try {
    await once(thread, 'exit', { signal });
  } catch (error) {
    if (signal.aborted || isDiskFull(error)) throw error;
    throw new Error(`The ${'archive' in workerData ? 'archive' : 'download'} cannot be used: ${errorMessage(error)}.`);
  } finally {
    // It may still fail while it is being stopped.
    await thread.on('error', () => {}).terminate();
  }
}

async function placeParts(copies: Copy[], folder: string, mostBytes: number, options: InstallOptions): Promise<void> {
  let room = mostBytes;
  for (const [index, copy] of copies.entries()) {
    const { path, files, part = 'model' } = copy;
    if (files)
      await unpackApart(
        { archive: path, folder, files, mostBytes: room },
        shareOf('unpacking', copies, index, options),
      );
    else await writeFile(modelPartPath(folder, part), createReadStream(path), { mode: 0o600, flush: true });
    for (const placed of partsOf(copy)) room -= sizeOf(modelPartPath(folder, placed));
  }
}

function prepareParts(
  { family }: Entry,
  copies: Copy[],
  folder: string,
  { onProgress, signal }: InstallOptions,
): Promise<void> {
  const sources = Object.fromEntries(copies.map(({ part = '', path }) => [part, path]));
  const report = (fraction: number): void => onProgress({ step: 'unpacking', fraction });
  report(0);
  return unpackApart({ family, sources, folder }, { signal, onProgress: report });
}

async function voiceIdOf(entry: Entry, folder: string): Promise<string> {
  // Voiceprints depend on the embedding model alone, however it was packed.
  if (entry.family === 'pyannote-campplus')
    return CAMPPLUS_PREFIX + (await hashOf(modelPartPath(folder, 'model'))).slice(0, 12);
  // An admin may give one id to different files in turn, whose voiceprints must not be compared.
  return RESERVED_IDS.includes(entry.id) ? entry.id : `${entry.id}-${versionOf(entry).slice(0, 12)}`;
}

async function manifestOf(entry: Entry, folder: string): Promise<Manifest> {
  const { id, name, family, language, memory_bytes } = entry;
  return {
    id,
    name,
    family,
    sha256: versionOf(entry),
    language,
    memory_bytes,
    voice_id: await voiceIdOf(entry, folder),
  };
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
    const { from } = options;
    await requireRoom(dataDir, entry, from === undefined ? bytesToDownload(dataDir, entry) : 0);
    const copies = await (from === undefined
      ? downloadCopies(dataDir, entry, options)
      : findCopies(entry, from, options));
    await makePrivateFolder(folder);
    if (needsPreparing(entry.family)) await prepareParts(entry, copies, folder, options);
    else await placeParts(copies, folder, entry.unpacked_bytes, options);
    await replacePrivateFile(`${folder}/${MANIFEST_FILE}`, JSON.stringify(await manifestOf(entry, folder)));
    await makePrivateFolder(installedPath(dataDir));
    await rm(installedPath(dataDir, entry.id), { recursive: true, force: true });
    await rename(folder, installedPath(dataDir, entry.id));
    await syncFolder(installedPath(dataDir));
    await removeDownloads(dataDir, entry.id);
  } catch (error) {
    throw isDiskFull(error) ? new Error('The disk is full. Free some space, then try again to carry on.') : error;
  } finally {
    await clearScratch(dataDir);
  }
}
