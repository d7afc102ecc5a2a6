// Gets a model's downloads onto this machine, and checks them. No file is parsed before its SHA-256 has matched.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { makePrivateFolder } from '../../durable-files.ts';
import type { ModelProgress } from '../../protocol/models.ts';
import { type Download, type Entry, refuseUnusableHub, totalBytes } from './catalogue.ts';
import { download, sizeOf } from './download.ts';
import { downloadPath } from './list.ts';

export interface InstallOptions {
  /** For a server with no network: a copy of the download, or a folder with a copy of each. */
  from?: string;
  onProgress(progress: ModelProgress): void;
  signal: AbortSignal;
}

/** A download, and where it lies on this machine. */
export interface Copy extends Download {
  path: string;
}

export interface Work {
  onProgress(fraction: number): void;
  signal: AbortSignal;
}

/** The work on one of several downloads, which fills its share of the step's one progress bar. */
export function shareOf(step: ModelProgress['step'], all: Download[], index: number, options: InstallOptions): Work {
  const [before, after] = [totalBytes(all.slice(0, index)), totalBytes(all.slice(0, index + 1))];
  const report = (bytes: number): void => options.onProgress({ step, fraction: bytes / totalBytes(all) });
  return { signal: options.signal, onProgress: (fraction) => report(before + fraction * (after - before)) };
}

export async function hashOf(path: string, work?: Work): Promise<string> {
  const [hash, size] = [createHash('sha256'), sizeOf(path)];
  const stream = createReadStream(path, { signal: work?.signal });
  for await (const chunk of stream) {
    hash.update(chunk);
    work?.onProgress(stream.bytesRead / size);
  }
  return hash.digest('hex');
}

async function isGenuine({ path, bytes, sha256 }: Copy, work: Work): Promise<boolean> {
  return sizeOf(path) === bytes && (await hashOf(path, work)) === sha256;
}

function expected({ url, bytes, sha256 }: Download): string {
  return `${url} has ${bytes} bytes and the SHA-256 ${sha256}.`;
}

function addresses({ downloads }: Entry): string {
  return downloads.map(({ url }) => url).join(' and ');
}

async function isFile(path: string): Promise<boolean> {
  return (await stat(path).catch(() => null))?.isFile() ?? false;
}

/** By content, since a browser may have saved it under another name. */
async function findCopy(wanted: Download, paths: string[], work: Work): Promise<Copy | null> {
  for (const path of paths) {
    const copy = { ...wanted, path };
    if ((await isFile(path)) && (await isGenuine(copy, work))) return copy;
  }
  return null;
}

export async function findCopies(entry: Entry, from: string, options: InstallOptions): Promise<Copy[]> {
  const place = JSON.stringify(from);
  const status = await stat(from).catch(() => null);
  if (!status?.isFile() && !status?.isDirectory()) throw new Error(`There is no file or folder at ${place}.`);
  if (status.isFile() && entry.downloads.length > 1) {
    throw new Error(`${entry.name} is ${entry.downloads.length} files. Give a folder that holds ${addresses(entry)}.`);
  }
  const paths = status.isFile() ? [from] : (await readdir(from)).map((name) => join(from, name));
  const copies: Copy[] = [];
  for (const [index, wanted] of entry.downloads.entries()) {
    const copy = await findCopy(wanted, paths, shareOf('verifying', entry.downloads, index, options));
    if (!copy) throw new Error(`${place} ${status.isFile() ? 'is not' : 'lacks'} the right file. ${expected(wanted)}`);
    copies.push(copy);
  }
  return copies;
}

function placesFor(dataDir: string, { id, downloads }: Entry): Copy[] {
  return downloads.map((wanted, index) => ({ ...wanted, path: downloadPath(dataDir, id, index) }));
}

export function bytesToDownload(dataDir: string, entry: Entry): number {
  return placesFor(dataDir, entry).reduce((sum, { bytes, path }) => sum + bytes - sizeOf(path), 0);
}

export async function downloadCopies(dataDir: string, entry: Entry, options: InstallOptions): Promise<Copy[]> {
  refuseUnusableHub(entry);
  const copies = placesFor(dataDir, entry);
  const command = `subrosa models install ${entry.id} --from ${copies.length > 1 ? 'FOLDER' : 'FILE'}`;
  const remedy = `Try again, or fetch ${addresses(entry)} elsewhere and run "${command}".`;
  for (const [index, copy] of copies.entries()) {
    const work = shareOf('downloading', copies, index, options);
    await makePrivateFolder(dirname(copy.path));
    work.onProgress(Math.min(1, sizeOf(copy.path) / copy.bytes));
    await download({ ...copy, ...work, remedy });
  }
  const wrong: Copy[] = [];
  for (const [index, copy] of copies.entries()) {
    if (await isGenuine(copy, shareOf('verifying', copies, index, options))) continue;
    await rm(copy.path);
    wrong.push(copy);
  }
  if (wrong.length === 0) return copies;
  throw new Error(`The download is not the right file, and was deleted. ${wrong.map(expected).join(' ')}`);
}
