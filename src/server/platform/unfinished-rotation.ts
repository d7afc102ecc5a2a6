// A rotation of the data key keeps its plan where every process can see it without a key.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readSetting } from './stored-settings.ts';
import type { Database } from './tables.ts';

/** On PostgreSQL, whose servers need not share a folder, the plan is this stored setting. */
export const ROTATION_PLAN = 'data_key_rotation';

/** On SQLite it is this file. */
export function rotationPlanPath(dataDir: string): string {
  return join(dataDir, '.data_key_rotation.json');
}

export const UNFINISHED_ROTATION =
  'A rotation of the data key has not finished. If it was interrupted, run `subrosa keys rotate-data` again.';

export function refuseRotatingFolder(dataDir: string): void {
  if (existsSync(rotationPlanPath(dataDir))) throw new Error(UNFINISHED_ROTATION);
}

export async function refuseRotatingDatabase(db: Database): Promise<void> {
  if (await readSetting(db, ROTATION_PLAN, z.object({}))) throw new Error(UNFINISHED_ROTATION);
}
