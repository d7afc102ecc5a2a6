import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { errorMessage } from '../../system-errors.ts';
import { EVERYTHING } from '../platform/locks.ts';
import { clientConfig, withApplicationName } from '../platform/postgres/client-config.ts';
import { connectPostgres } from '../platform/postgres/connect.ts';
import { migrate, refuseNewer } from '../platform/postgres/migrate.ts';
import { passesKeyCheck } from '../platform/postgres/open.ts';
import { ENDLESS } from '../platform/postgres/timeouts.ts';
import { readSetting, saveSetting } from '../platform/stored-settings.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { ROTATION_PLAN } from '../platform/unfinished-rotation.ts';
import { ANOTHER_ROTATION, inUse, planSchema, type RotatingDatabase } from './plan.ts';

const TAKE_LOCK = `select where pg_try_advisory_lock(${0x5ab2_0da7})`;
const FIND_OTHERS = `
  select from pg_stat_activity
  where datname = current_database() and (application_name ~ '^subrosa( |$)' or application_name = $1)`;
const TRIES = 15;
const RETRY_MS = 100;

/** The connections of a process that has just ended, or was just refused, take a moment to go. */
async function soon(isTrue: () => Promise<boolean>): Promise<boolean> {
  for (let tries = 1; tries < TRIES; tries++) {
    if (await isTrue()) return true;
    await sleep(RETRY_MS);
  }
  return isTrue();
}

async function prepare(url: string, db: Database, holder: pg.Client): Promise<RotatingDatabase> {
  const lock = new AbortController();
  holder.on('error', (error) => lock.abort(new Error(`The connection to PostgreSQL was lost: ${errorMessage(error)}`)));
  await holder.connect();
  if (!(await soon(async () => (await holder.query(TAKE_LOCK)).rowCount === 1))) throw new Error(ANOTHER_ROTATION);

  const chosenName = new URLSearchParams(url.split('?')[1]).get('application_name');
  async function refuseOthers(): Promise<void> {
    if (!(await soon(async () => (await holder.query(FIND_OTHERS, [chosenName])).rowCount === 0))) throw inUse();
  }
  await refuseOthers();
  if ((await refuseNewer(db)) === 0)
    throw new Error("The database of DATABASE_URL is empty. Use the server's settings.");

  return {
    signal: lock.signal,
    readPlan: () => readSetting(db, ROTATION_PLAN, planSchema),
    writePlan: (plan) => saveSetting(db, ROTATION_PLAN, plan),
    opensWith: (key) => passesKeyCheck(db, key),
    async alone(_key, use) {
      await refuseOthers();
      await write(db, EVERYTHING, migrate);
      return use(db);
    },
    refuseDamage: () => Promise.resolve(),
    rekey: () => Promise.resolve(),
    async scrub() {
      await holder.query('vacuum full users, totp_enrolments, pairings, stored_settings, meeting_vectors');
    },
  };
}

export async function withRotatingPostgres<Result>(
  url: string,
  work: (database: RotatingDatabase) => Promise<Result>,
): Promise<Result> {
  const ownUrl = withApplicationName(url, 'subrosa-rotation');
  const db = await connectPostgres(ownUrl, ENDLESS);
  // The lock lasts as long as this connection.
  const holder = new pg.Client(clientConfig(ownUrl));
  try {
    return await work(await prepare(url, db, holder));
  } finally {
    await Promise.all([db.destroy(), holder.end()]);
  }
}
