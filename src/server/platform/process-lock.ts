import { closeSync, existsSync, openSync } from 'node:fs';
import { errorCode } from '../../system-errors.ts';
import { newSqlite } from './sqlite-binding.ts';

/** Runs `work` while no other process holds the lock. SQLite's lock, unlike a lock file, ends with a killed process. */
export async function exclusively<Result>(
  path: string,
  refusal: string,
  work: () => Promise<Result>,
  waitMs = 0,
): Promise<Result> {
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  const lock = newSqlite(path, { timeout: waitMs });
  try {
    lock.exec('begin exclusive');
  } catch (error) {
    lock.close();
    throw errorCode(error) === 'SQLITE_BUSY' ? new Error(refusal) : error;
  }
  return work().finally(() => lock.close());
}
