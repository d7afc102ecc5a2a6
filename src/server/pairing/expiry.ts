import { isInForce } from '../access/pairings.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { SIGN_INS } from '../platform/locks.ts';
import { type Repetition, repeat } from '../platform/repeat.ts';
import type { Database } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';

const PAUSE_MS = 60_000;

async function clearExpired(db: Database): Promise<void> {
  const any = await db
    .selectFrom('pairings')
    .select('id')
    .where(({ not }) => not(isInForce()))
    .executeTakeFirst();
  if (!any) return;
  await write(db, [SIGN_INS], async (tx) => {
    const expired = await tx
      .deleteFrom('pairings')
      .where(({ not }) => not(isInForce()))
      .returning(['id', 'user_id'])
      .execute();
    for (const { id, user_id } of expired) {
      await audit(tx, { userId: user_id, address: null }, 'companion_expired', { detail: id });
    }
  });
}

/** Clears away the pairings that were not confirmed in time, at the start and then once a minute (C23). */
export function expireUnconfirmedPairings(app: App, db: Database): void {
  const report = (error: unknown): void => app.log.warn({ err: error }, 'Expired pairings were not cleared');
  let rounds: Repetition | undefined;
  app.addHook('onReady', async () => {
    await clearExpired(db).catch(report);
    rounds = repeat(PAUSE_MS, () => clearExpired(db), report);
  });
  app.addHook('onClose', async () => rounds?.stop());
}
