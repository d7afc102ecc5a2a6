import type { z } from 'zod';
import type { Database, Transaction } from './tables.ts';
import { write } from './transactions.ts';

/** What admins set in the web app, one JSON value a name. A secret in a value must be sealed first. */
export async function readSetting<Value>(db: Database, name: string, schema: z.ZodType<Value>): Promise<Value | null> {
  const row = await db.selectFrom('stored_settings').select('value').where('name', '=', name).executeTakeFirst();
  return row ? schema.parse(JSON.parse(row.value)) : null;
}

/** Null removes the setting. */
export async function writeSetting(tx: Transaction, name: string, setting: object | null): Promise<void> {
  if (!setting) {
    await tx.deleteFrom('stored_settings').where('name', '=', name).execute();
    return;
  }
  const value = JSON.stringify(setting);
  await tx
    .insertInto('stored_settings')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute();
}

/** Writes a setting in a transaction of its own. */
export function saveSetting(db: Database, name: string, setting: object | null): Promise<void> {
  return write(db, [], (tx) => writeSetting(tx, name, setting));
}
