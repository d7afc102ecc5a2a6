import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Settings } from '../../platform/settings.ts';
import { refuseUnfinishedRestore } from '../../platform/unfinished-restore.ts';
import { diskFigures } from '../figures.ts';
import { type Finding, fail, ok, skip, warn } from './finding.ts';

const GIB = 1024 ** 3;
const FAIL_BELOW_BYTES = GIB / 8;
const WARN_BELOW_BYTES = 2 * GIB;
const SECRET_FILES = /^(\.data_key.*|\.secret_key.*|subrosa\.db.*|audio|tls)$/;

/** A file that another user made in the folder would lock the server out. */
export function belongsToAnother(dataDir: string): boolean {
  const owner = statSync(dataDir, { throwIfNoEntry: false })?.uid;
  return owner !== undefined && process.getuid !== undefined && owner !== process.getuid();
}

export function checkDataFolder({ dataDir }: Settings): Finding {
  if (!existsSync(dataDir)) {
    return fail(`There is none at ${dataDir}. Set SUBROSA_DATA_DIR as the server has it, or start the server once.`);
  }
  if (!statSync(dataDir).isDirectory()) return fail(`${dataDir} is not a folder. Correct SUBROSA_DATA_DIR.`);
  if (belongsToAnother(dataDir))
    return fail(`${dataDir} belongs to another user. Run this as the user that runs the server.`);
  accessSync(dataDir, constants.R_OK | constants.W_OK);
  refuseUnfinishedRestore(dataDir);
  return ok(dataDir);
}

export function checkPermissions({ dataDir, tls }: Settings): Finding {
  if (process.platform === 'win32') return skip('Access lists on Windows are not checked.');
  if (!existsSync(dataDir)) return skip('There is no data folder.');
  const modeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
  const secrets = readdirSync(dataDir)
    .filter((name) => SECRET_FILES.test(name))
    .map((name) => join(dataDir, name));
  const { uid } = statSync(dataDir);
  const foreign = secrets.filter((path) => (statSync(path, { throwIfNoEntry: false })?.uid ?? uid) !== uid);
  if (foreign.length > 0) return fail(`Another user owns ${foreign.join(', ')}. Run: chown -R ${uid} "${dataDir}"`);
  const open = [dataDir, ...secrets].filter((path) => modeOf(path) & 0o077);
  if (open.length > 0) {
    // Others need both the folder and a file in it.
    const level = open.length > 1 && open.includes(dataDir) ? fail : warn;
    return level(`Other users have access to ${open.join(', ')}. Run: chmod -R go= "${dataDir}"`);
  }
  const outside = ['.env', ...(typeof tls === 'object' ? [tls.keyPath] : [])];
  const readable = outside.find((path) => modeOf(path) & 0o004 && statSync(path).isFile());
  if (readable) return warn(`Every user can read ${readable}. Run: chmod o= "${readable}"`);
  return ok('Only the owner has access to the data and the keys.');
}

export async function checkDisk({ dataDir }: Settings): Promise<Finding> {
  let folder = dataDir;
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  const { free_bytes, total_bytes } = await diskFigures(folder);
  const free = `${(free_bytes / GIB).toFixed(1)} of ${(total_bytes / GIB).toFixed(1)} GiB are free.`;
  if (free_bytes >= WARN_BELOW_BYTES) return ok(free);
  return (free_bytes < FAIL_BELOW_BYTES ? fail : warn)(`Only ${free} Free some space, or uploads will be refused.`);
}
