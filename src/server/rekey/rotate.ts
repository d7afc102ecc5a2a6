// Replaces the data key in place (K8). Each step can be repeated, so a run that was killed is finished by the next.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { signOutEveryone } from '../access/sign-out-everyone.ts';
import type { Report } from '../backup/format.ts';
import { refuseForeignFolder, withInstallation } from '../installation.ts';
import { checkDeletedAudio } from '../operations/doctor/audio.ts';
import { audit, SHELL } from '../platform/audit-trail.ts';
import { audioFolder, bareBlobStore, blobStoreName, recordBlobStore } from '../platform/blob-store.ts';
import { type DataKey, readDataKey } from '../platform/data-key.ts';
import { ROTATED_FOLDERS } from '../platform/encrypted-blobs.ts';
import { EVERYTHING } from '../platform/locks.ts';
import { listAudio } from '../platform/named-audio.ts';
import { resealSecrets, secretBox } from '../platform/secrets.ts';
import type { Settings } from '../platform/settings.ts';
import { databasePath } from '../platform/sqlite.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { moveAudio } from './audio.ts';
import { type Replaced, replaceStolenSecrets } from './break-in.ts';
import { chooseNewKey, fingerprintOf, givenKey, installNewKey, keysOf } from './keys.ts';
import { inUse, type Plan, type RotatingDatabase } from './plan.ts';
import { withRotatingSqlite } from './sqlite.ts';

/** Each blob on its way takes room twice, and a request to S3 is mostly waiting. */
const AT_ONCE = { files: 4, s3: 16 };
const MAX_MEETINGS_NAMED = 10;

export interface RotationOptions {
  signOutEveryone?: boolean;
  afterBreakIn?: boolean;
  skipDamagedAudio?: boolean;
  report: Report;
  warn: (problem: string) => void;
}

export interface Rotated {
  hasSignedOutEveryone: boolean;
  /** Only after a break-in. */
  replaced?: Replaced;
}

interface Run {
  settings: Settings;
  database: RotatingDatabase;
  options: RotationOptions;
}

type Wishes = Pick<Plan, 'signs_out_everyone' | 'is_after_break_in'>;

/** What an interrupted run was asked for still counts. */
function wishesOf(options: RotationOptions, earlier: Plan | null = null): Wishes {
  return {
    signs_out_everyone: Boolean(options.signOutEveryone || options.afterBreakIn || earlier?.signs_out_everyone),
    is_after_break_in: Boolean(options.afterBreakIn || earlier?.is_after_break_in),
  };
}

async function begin({ settings, database, options }: Run): Promise<Plan> {
  // First, so that nothing is upgraded beneath a running server of an earlier version.
  const present = readDataKey(settings);
  if (present && (await database.opensWith(present))) await database.alone(present, database.refuseDamage);
  // This upgrades older data, and refuses a wrong key or store, as a start would.
  const current = await withInstallation(settings, async (_db, { dataKey }) => dataKey);
  return database.alone(current, async (db) => {
    const plan = {
      old_key: fingerprintOf(current),
      new_key: fingerprintOf(await chooseNewKey(settings, current)),
      store: blobStoreName(settings),
      old_folder: await audioFolder(db),
      new_folder: `${ROTATED_FOLDERS}/${randomBytes(6).toString('hex')}`,
      ...wishesOf(options),
    };
    await database.writePlan(plan);
    return plan;
  });
}

async function resume({ settings, database, options }: Run, earlier: Plan): Promise<Plan> {
  if (earlier.store !== blobStoreName(settings)) {
    throw new Error(`The unfinished rotation has its audio in ${earlier.store}. Set SUBROSA_S3_* as before.`);
  }
  keysOf(earlier, settings);
  const plan = { ...earlier, ...wishesOf(options, earlier) };
  await database.writePlan(plan);
  return plan;
}

/** Audio that only seems missing, on a disk that is not mounted, would be lost with the old key. */
function refuseDamage(meetings: string[]): never {
  const more = meetings.length - MAX_MEETINGS_NAMED;
  throw new Error(
    `Audio of these meetings is damaged or missing: ${meetings.slice(0, MAX_MEETINGS_NAMED).join(', ')}` +
      `${more > 0 ? ` and ${more} more` : ''}. Put it back and run this again, or add --skip-damaged-audio to keep ` +
      'only what is intact. No server starts until then.',
  );
}

/** The audio first. Then one transaction reseals the secrets and points to the audio's new folder. */
async function moveData(run: Run, plan: Plan, from: DataKey, to: DataKey, isResumed: boolean): Promise<void> {
  const { settings, database, options } = run;
  const moved = await database.alone(from, async (db) => {
    if ((await audioFolder(db)) === plan.new_folder) return undefined;
    const all = await listAudio(db);
    const move = {
      store: await bareBlobStore(settings),
      from: { folder: plan.old_folder, key: from },
      to: { folder: plan.new_folder, key: to },
      atOnce: AT_ONCE[settings.s3 ? 's3' : 'files'],
      isResumed,
      salvages: Boolean(options.skipDamagedAudio),
      signal: database.signal,
      report: options.report,
    };
    const damaged = await moveAudio(move, all);
    if (damaged.length > 0 && !move.salvages) refuseDamage(damaged);
    for (const id of damaged)
      options.warn(`Audio of the meeting ${id} is damaged or missing. What is intact was kept.`);
    return new Set(all.map(({ key }) => key));
  });
  options.report('Encrypting the database anew', 0);
  if (moved) await database.alone(from, (db) => switchRows(db, run, plan, { from, to }, moved));
  await database.rekey(from, to);
}

function switchRows(
  db: Database,
  { settings }: Run,
  plan: Plan,
  { from, to }: { from: DataKey; to: DataKey },
  moved: Set<string>,
): Promise<void> {
  return write(db, EVERYTHING, async (tx) => {
    // A server that was cut off from PostgreSQL when the rotation began may have come back and stored audio.
    if ((await listAudio(tx)).some(({ key }) => !moved.has(key))) throw inUse();
    await resealSecrets(tx, secretBox(from), secretBox(to));
    await recordBlobStore(tx, settings, plan.new_folder);
    await audit(tx, SHELL, 'data_key_rotated');
  });
}

/** Comes after the old key's end, so that nothing new is ever under it. */
async function endCredentials({ settings, database }: Run, key: DataKey, wishes: Wishes): Promise<Rotated> {
  if (!wishes.signs_out_everyone) return { hasSignedOutEveryone: false };
  return database.alone(key, async (db) => {
    await signOutEveryone(db, settings);
    const replaced = wishes.is_after_break_in ? await replaceStolenSecrets(db, settings) : undefined;
    return { hasSignedOutEveryone: true, replaced };
  });
}

/** The given key, if a rotation to it has finished and the operator has yet to change the settings. */
async function keyAlreadyInstalled({ settings, database }: Run): Promise<DataKey | undefined> {
  const [current, given] = [readDataKey(settings), givenKey(settings)];
  if (!given || (current && (await database.opensWith(current)))) return undefined;
  return (await database.opensWith(given)) ? given : undefined;
}

async function rotate(run: Run): Promise<Rotated> {
  const { settings, database, options } = run;
  const earlier = await database.readPlan();
  const installed = !earlier && (await keyAlreadyInstalled(run));
  if (installed) return endCredentials(run, installed, wishesOf(options));

  const plan = earlier ? await resume(run, earlier) : await begin(run);
  const { from, to } = keysOf(plan, settings);
  if (from && (await database.opensWith(from))) {
    await moveData(run, plan, from, to, earlier !== null);
  } else if (!(await database.opensWith(to))) {
    throw new Error(
      'The unfinished rotation still needs the old key. Set DATA_ENCRYPTION_KEY, or `.data_key`, as it was.',
    );
  }
  // What is left there is named by no row: deleted audio that waits for its job, and what crashes have left.
  await (await bareBlobStore(settings)).remove(plan.old_folder);
  const bucket = settings.s3 && (await checkDeletedAudio(settings.s3));
  if (bucket && bucket.level !== 'ok') options.warn(`The old key may still open audio in the bucket. ${bucket.text}`);
  const rotated = await endCredentials(run, to, plan);
  await database.scrub();
  await installNewKey(settings, plan, to);
  await database.writePlan(null);
  return rotated;
}

/** No server or worker may be running. */
export async function rotateDataKey(settings: Settings, options: RotationOptions): Promise<Rotated> {
  const { dataDir, databaseUrl } = settings;
  refuseForeignFolder(dataDir);
  const work = (database: RotatingDatabase): Promise<Rotated> => rotate({ settings, database, options });
  if (!databaseUrl) return withRotatingSqlite(dataDir, work);
  if (existsSync(databasePath(dataDir))) {
    throw new Error(`DATABASE_URL is set, so ${databasePath(dataDir)} would stay under the old key. Remove it first.`);
  }
  return (await import('./postgres.ts')).withRotatingPostgres(databaseUrl, work);
}
