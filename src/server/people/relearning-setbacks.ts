// Why a meeting's voices could not be learnt anew. It is noted until a worker starts or the voice model changes.
import { z } from 'zod';
import { readSetting, writeSetting } from '../platform/stored-settings.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';

const PREFIX = 'relearning_setback_';
const MAX_ATTEMPTS = 3;

const setbackSchema = z.object({ attempts: z.int(), is_audio_gone: z.boolean() });
export type Setback = z.infer<typeof setbackSchema>;

export function isFinal({ attempts, is_audio_gone }: Setback): boolean {
  return is_audio_gone || attempts >= MAX_ATTEMPTS;
}

/** By the meeting's `storage_key`, which no later meeting can have. */
export async function findSetbacks(db: Database): Promise<Map<string, Setback>> {
  const rows = await db.selectFrom('stored_settings').selectAll().where('name', 'like', `${PREFIX}%`).execute();
  return new Map(rows.map(({ name, value }) => [name.slice(PREFIX.length), setbackSchema.parse(JSON.parse(value))]));
}

export async function noteSetback(tx: Transaction, storageKey: string, is_audio_gone: boolean): Promise<Setback> {
  const earlier = await readSetting(tx, PREFIX + storageKey, setbackSchema);
  const setback = { attempts: (earlier?.attempts ?? 0) + 1, is_audio_gone };
  await writeSetting(tx, PREFIX + storageKey, setback);
  return setback;
}

export async function clearSetbacks(db: Database): Promise<void> {
  if ((await findSetbacks(db)).size === 0) return;
  await write(db, [], (tx) => tx.deleteFrom('stored_settings').where('name', 'like', `${PREFIX}%`).execute());
}
