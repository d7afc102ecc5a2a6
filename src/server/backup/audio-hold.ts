import { randomUUID } from 'node:crypto';
import { saveSetting } from '../platform/stored-settings.ts';
import type { Database } from '../platform/tables.ts';

export const HOLD_PREFIX = 'backup_hold_';
/** How long a killed backup keeps deleted audio from being removed. */
const HOLD_MS = 60_000;

export async function isAudioHeld(db: Database): Promise<boolean> {
  const holds = await db.selectFrom('stored_settings').selectAll().where('name', 'like', `${HOLD_PREFIX}%`).execute();
  const expired = holds.filter(({ value }) => JSON.parse(value).until < Date.now());
  for (const { name } of expired) await saveSetting(db, name, null);
  return holds.length > expired.length;
}

/** No process discards audio while `work` runs, so all that a snapshot taken within it names stays readable. */
export async function holdingAudio<Result>(db: Database, work: () => Promise<Result>): Promise<Result> {
  const name = `${HOLD_PREFIX}${randomUUID()}`;
  const renew = (): Promise<void> => saveSetting(db, name, { until: Date.now() + HOLD_MS });
  await renew();
  // A missed renewal does no harm by itself: audio that is gone fails the backup.
  const renewal = setInterval(() => renew().catch(() => undefined), HOLD_MS / 6);
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    await saveSetting(db, name, null);
  }
}
