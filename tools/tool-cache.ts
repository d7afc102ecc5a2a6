import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';

/** Outside the checkout, so that clones share it. Anything in it can be deleted. */
export const TOOL_CACHE = envPaths('subrosa-tools', { suffix: '' }).cache;

/** A name that changes whenever one of the files does. */
export function versionedName(name: string, files: string[]): string {
  const hash = createHash('sha256');
  for (const file of files) hash.update(readFileSync(file));
  return `${name}-${hash.digest('hex').slice(0, 12)}`;
}

/** Gives a folder of the cache, which `fill` makes the first time. It appears whole or not at all. */
export async function cachedFolder(name: string, fill: (folder: string) => void | Promise<void>): Promise<string> {
  const folder = join(TOOL_CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(TOOL_CACHE, { recursive: true });
  const scratch = mkdtempSync(`${folder}.partial-`);
  try {
    await fill(scratch);
    // Another process may have made it meanwhile.
    if (!existsSync(folder)) renameSync(scratch, folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}
