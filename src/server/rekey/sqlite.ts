import { existsSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3-multiple-ciphers';
import { sql } from 'kysely';
import { replacePrivateFile, syncFolder } from '../../durable-files.ts';
import { errorCode } from '../../system-errors.ts';
import type { DataKey } from '../platform/data-key.ts';
import { replaceWithEncryptedCopy } from '../platform/encrypt-in-place.ts';
import { exclusively } from '../platform/process-lock.ts';
import { applyKey, databasePath, databaseState, openSqlite } from '../platform/sqlite.ts';
import { newSqlite } from '../platform/sqlite-binding.ts';
import type { Database } from '../platform/tables.ts';
import { rotationPlanPath } from '../platform/unfinished-rotation.ts';
import { ANOTHER_ROTATION, inUse, type Plan, planSchema, type RotatingDatabase } from './plan.ts';

async function readPlan(dataDir: string): Promise<Plan | null> {
  const path = rotationPlanPath(dataDir);
  return existsSync(path) ? planSchema.parse(JSON.parse(await readFile(path, 'utf8'))) : null;
}

async function writePlan(dataDir: string, plan: Plan | null): Promise<void> {
  if (plan) return replacePrivateFile(rotationPlanPath(dataDir), JSON.stringify(plan));
  await rm(rotationPlanPath(dataDir));
  await syncFolder(dataDir);
}

function opensWith(dataDir: string, key: DataKey): boolean {
  const path = databasePath(dataDir);
  // A log that a crash left must not be folded in under what may be the wrong key.
  const sqlite = newSqlite(path, { fileMustExist: true, readonly: existsSync(`${path}-wal`) });
  try {
    applyKey(sqlite, key);
    sqlite.pragma('user_version');
    return true;
  } catch (error) {
    if (errorCode(error) === 'SQLITE_NOTADB') return false;
    throw error;
  } finally {
    sqlite.close();
  }
}

/** This lock is to be had only while no other process has the database open, and lasts until it is closed. */
function lockOthersOut(sqlite: Sqlite.Database): void {
  try {
    sqlite.exec('pragma busy_timeout = 500; pragma locking_mode = exclusive; begin exclusive; commit');
  } catch (error) {
    throw errorCode(error) === 'SQLITE_BUSY' ? inUse() : error;
  }
}

/** A damaged database could not be copied, which is better learnt before the audio has moved. */
async function refuseDamage(db: Database, path: string): Promise<void> {
  const { rows } = await sql<{ quick_check: string }>`pragma quick_check(1)`.execute(db);
  if (rows[0]?.quick_check !== 'ok') throw new Error(`${path} is damaged. Restore a backup with \`subrosa restore\`.`);
}

export function withRotatingSqlite<Result>(
  dataDir: string,
  work: (database: RotatingDatabase) => Promise<Result>,
): Promise<Result> {
  const path = databasePath(dataDir);
  if (databaseState(dataDir) === 'absent') throw new Error(`There is no ${path}. Use the server's settings.`);
  const database: RotatingDatabase = {
    // The lock below cannot be lost.
    signal: new AbortController().signal,
    readPlan: () => readPlan(dataDir),
    writePlan: (plan) => writePlan(dataDir, plan),
    opensWith: async (key) => opensWith(dataDir, key),
    async alone(key, use) {
      const db = openSqlite(dataDir, key, lockOthersOut);
      try {
        return await use(db);
      } finally {
        await db.destroy();
      }
    },
    refuseDamage: (db) => refuseDamage(db, path),
    rekey: (from, to) => replaceWithEncryptedCopy(dataDir, from, to),
    // The copy has no earlier versions, and its log goes when it is closed.
    scrub: () => Promise.resolve(),
  };
  return exclusively(join(dataDir, '.rotation.lock'), ANOTHER_ROTATION, () => work(database));
}
