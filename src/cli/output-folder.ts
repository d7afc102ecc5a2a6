import { mkdtemp, rmdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { makePrivateFolder } from '../durable-files.ts';
import { titleFromFileName } from '../formats/index.ts';
import { errorCode, errorMessage, isDiskFull } from '../system-errors.ts';

/** File systems allow 255, and a draft's name is longer than the file's. */
const MAX_STEM_BYTES = 200;
const WRITE_ERRORS: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  EEXIST: 'it is a file, not a folder',
  ENOTDIR: 'part of the path is a file, not a folder',
  EISDIR: 'a folder has that name',
};

export function cannotWrite(path: string, error: unknown): Error {
  const known = isDiskFull(error) ? 'the disk is full' : WRITE_ERRORS[errorCode(error) ?? ''];
  return new Error(`Cannot write to ${JSON.stringify(path)}: ${known ?? errorMessage(error)}.`);
}

/** Makes the folder if need be, and tries it, so that no work is lost to a folder that takes no files. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await makePrivateFolder(resolve(folder));
    await rmdir(await mkdtemp(join(folder, '.subrosa-')));
  } catch (error) {
    throw cannotWrite(folder, error);
  }
}

/** The same for every path to one file. Null if there is no such file. */
async function identityOf(path: string): Promise<string | null> {
  const status = await stat(path, { bigint: true }).catch(() => null);
  return status && `${status.dev} ${status.ino || resolve(path)}`;
}

function stemOf(file: string): string {
  const letters = [...titleFromFileName(basename(resolve(file)))].slice(0, MAX_STEM_BYTES);
  while (Buffer.byteLength(letters.join('')) > MAX_STEM_BYTES) letters.pop();
  return letters.join('');
}

/** Some file systems ignore case, and how an accent is encoded. */
const folded = (stem: string): string => stem.normalize().toLowerCase();

/** A path for each file's transcript. Where a name is another's, or that of an input, it gets a number. */
export async function outputPaths(files: string[], folder: string, extension: string): Promise<string[]> {
  const inputs = new Set(await Promise.all(files.map(identityOf)));
  inputs.delete(null);
  const stems = files.map(stemOf);
  const ownStems = new Set(stems.map(folded));
  const taken = new Set<string>();
  const pathOf = (stem: string): string => join(folder, `${stem}.${extension}`);
  const isFree = async (stem: string): Promise<boolean> =>
    !taken.has(folded(stem)) && !inputs.has(await identityOf(pathOf(stem)));

  const paths: string[] = [];
  for (const own of stems) {
    let stem = own;
    for (let number = 2; (stem !== own && ownStems.has(folded(stem))) || !(await isFree(stem)); number++) {
      stem = `${own}-${number}`;
    }
    taken.add(folded(stem));
    paths.push(pathOf(stem));
  }
  return paths;
}
