import { z } from 'zod';
import type { DataKey } from '../platform/data-key.ts';
import type { Database } from '../platform/tables.ts';

/** What a rotation has set out to do. It holds no key, only their fingerprints. */
export const planSchema = z.object({
  old_key: z.string(),
  new_key: z.string(),
  /** The audio moves from one folder of this store to another. */
  store: z.string(),
  old_folder: z.string(),
  new_folder: z.string(),
  signs_out_everyone: z.boolean(),
  is_after_break_in: z.boolean(),
});
export type Plan = z.infer<typeof planSchema>;

/** What a rotation needs of either database. While it has one, no other rotation runs. */
export interface RotatingDatabase {
  /** Aborted if that no longer holds. */
  signal: AbortSignal;
  readPlan(): Promise<Plan | null>;
  /** While there is a plan, nothing else opens the installation. Null removes it. */
  writePlan(plan: Plan | null): Promise<void>;
  opensWith(key: DataKey): Promise<boolean>;
  /** Refuses while another process uses the database. */
  alone<Result>(key: DataKey, work: (db: Database) => Promise<Result>): Promise<Result>;
  refuseDamage(db: Database): Promise<void>;
  /** Once the rows are right, puts the database itself under the new key, if it is under one. */
  rekey(from: DataKey, to: DataKey): Promise<void>;
  /** Overwrites or drops the earlier versions of the rows that held secrets. */
  scrub(): Promise<void>;
}

export const ANOTHER_ROTATION = 'Another `subrosa keys rotate-data` is running on this installation.';

export function inUse(): Error {
  return new Error('A server, worker or other command is running on this installation. Stop them all first.');
}
