import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../src/system-errors.ts';
import { cachedFolder } from './tool-cache.ts';

export function runPython(args: string[], cwd?: string): void {
  try {
    execFileSync('python3', args, { cwd, stdio: ['ignore', 2, 2] });
  } catch (error) {
    throw errorCode(error) === 'ENOENT' ? new Error('This needs python3 with pip, and found none.') : error;
  }
}

/** The interpreter of a virtual environment. */
export function pythonIn(folder: string): string {
  return join(folder, ...(process.platform === 'win32' ? ['Scripts', 'python.exe'] : ['bin', 'python']));
}

/** The path of a package's file from PyPI. It is not installed, and pip refuses a file with another hash. */
export async function fetchFromPypi(requirement: string, sha256: string, pipFlags: string[]): Promise<string> {
  const folder = await cachedFolder(`pypi-${sha256.slice(0, 12)}`, (scratch) => {
    console.error(`Fetching ${requirement}…`);
    writeFileSync(join(scratch, 'pin.txt'), `${requirement} --hash=sha256:${sha256}\n`);
    runPython(['-m', 'pip', 'download', '--quiet', '--no-deps', '-r', 'pin.txt', '-d', 'file', ...pipFlags], scratch);
  });
  return join(folder, 'file', ...readdirSync(join(folder, 'file')));
}
