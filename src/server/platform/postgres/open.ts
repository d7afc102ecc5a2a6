import { z } from 'zod';
import { createKeyFile, type DataKey, missingKey, readDataKey } from '../data-key.ts';
import { EVERYTHING, START_UP } from '../locks.ts';
import { SCHEMA_VERSION } from '../migrations/index.ts';
import { opens, secretBox } from '../secrets.ts';
import type { Settings } from '../settings.ts';
import { databasePath, databaseState } from '../sqlite.ts';
import { readSetting, writeSetting } from '../stored-settings.ts';
import type { Database, Transaction } from '../tables.ts';
import { write } from '../transactions.ts';
import { refuseRotatingDatabase } from '../unfinished-rotation.ts';
import { connectPostgres } from './connect.ts';
import { installQueues } from './deliveries.ts';
import { migrate, refuseNewer } from './migrate.ts';
import { ENDLESS } from './timeouts.ts';

const KEY_CHECK = 'key_check';
const checkSchema = z.object({ sealed: z.string() });

/** PostgreSQL opens without the data key, so this value is what tells a wrong one. */
export async function writeKeyCheck(tx: Transaction, dataKey: DataKey): Promise<void> {
  await writeSetting(tx, KEY_CHECK, { sealed: await secretBox(dataKey).seal(KEY_CHECK) });
}

export async function passesKeyCheck(db: Database, dataKey: DataKey): Promise<boolean> {
  const check = await readSetting(db, KEY_CHECK, checkSchema);
  return !check || opens(secretBox(dataKey), check.sealed);
}

async function unlock(tx: Transaction, settings: Settings): Promise<DataKey> {
  await refuseRotatingDatabase(tx);
  const { dataDir } = settings;
  const isEmpty = !(await tx.selectFrom('installation').select('id').executeTakeFirst());
  if (isEmpty && databaseState(dataDir) !== 'absent') {
    throw new Error(
      `The database of DATABASE_URL is empty, but there is data in ${databasePath(dataDir)}. To move it, run ` +
        '`subrosa backup` without DATABASE_URL, then `subrosa restore` with it and an empty data folder. Nothing was changed.',
    );
  }
  const check = await readSetting(tx, KEY_CHECK, checkSchema);
  const dataKey = readDataKey(settings) ?? (isEmpty && !check && (await createKeyFile(dataDir)));
  if (!dataKey) throw missingKey(dataDir);
  if (!check) await writeKeyCheck(tx, dataKey);
  else if (!(await opens(secretBox(dataKey), check.sealed))) {
    throw new Error(
      `${dataKey.source} does not unlock the data of DATABASE_URL: it is not the key that the data was written with. Nothing was changed.`,
    );
  }
  return dataKey;
}

/** One transaction migrates and checks, so a refusal leaves the database as it was. */
export async function openPostgres(url: string, settings: Settings): Promise<{ db: Database; dataKey: DataKey }> {
  const patient = await connectPostgres(url, ENDLESS);
  try {
    // A start beside running servers must not wait for their writes, or hold them up.
    const isCurrent = (await refuseNewer(patient)) === SCHEMA_VERSION;
    const dataKey = await write(patient, isCurrent ? [START_UP] : EVERYTHING, async (tx) => {
      await migrate(tx);
      return unlock(tx, settings);
    });
    await installQueues(patient);
    return { db: await connectPostgres(url), dataKey };
  } finally {
    await patient.destroy();
  }
}

/** Migrates, and asks for no key. After copying rows in, call `advanceIds` and `writeKeyCheck` in the same transaction. */
export async function openPostgresForRestore(url: string): Promise<Database> {
  const db = await connectPostgres(url, ENDLESS);
  try {
    await write(db, EVERYTHING, migrate);
    await installQueues(db);
    return db;
  } catch (error) {
    await db.destroy();
    throw error;
  }
}
