import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** A restore works in this folder, and removes it last of all. */
export function restoreFolder(dataDir: string): string {
  return join(dataDir, 'restoring');
}

export function refuseUnfinishedRestore(dataDir: string): void {
  if (!existsSync(restoreFolder(dataDir))) return;
  throw new Error(`A restore into ${dataDir} has not finished. If it was interrupted, run \`subrosa restore\` again.`);
}
