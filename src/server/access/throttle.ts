import pLimit from 'p-limit';
import { ApiError } from '../http/errors.ts';
import { SIGN_INS } from '../platform/locks.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { holdingNames, write } from '../platform/transactions.ts';

/** Wrong guesses that are counted together. Past the allowance, each one doubles the wait. */
export interface Counter {
  key: string;
  allowance: number;
}

const FIRST_WAIT_MS = 15_000;
const MAX_WAIT_MS = 15 * 60_000;
const FORGET_AFTER_MS = 60 * 60_000;
const MAX_WAITING = 64;

// One guess at a time, so that a burst cannot outrun the count or take every core. Signed-in users queue apart.
const QUEUES = { public: pLimit(1), 'signed-in': pLimit(1) };

function tooManyAttempts(waitMs: number): ApiError {
  const seconds = Math.ceil(waitMs / 1000);
  const wait = seconds > 90 ? `${Math.ceil(seconds / 60)} minutes` : `${seconds} seconds`;
  return new ApiError('too_many_attempts', `Too many attempts. Try again in ${wait}.`, {
    headers: { 'retry-after': String(seconds) },
  });
}

async function refuseIfBlocked(db: Database, counters: Counter[]): Promise<void> {
  const keys = counters.map(({ key }) => key);
  const rows = await db.selectFrom('throttles').select('blocked_until').where('key', 'in', keys).execute();
  const waitMs = Math.max(0, ...rows.map((row) => row.blocked_until)) - Date.now();
  if (waitMs > 0) throw tooManyAttempts(waitMs);
}

async function countFailure(tx: Transaction, { key, allowance }: Counter): Promise<void> {
  const now = Date.now();
  const before = await tx.selectFrom('throttles').select('failures').where('key', '=', key).executeTakeFirst();
  const failures = (before?.failures ?? 0) + 1;
  const waitMs = failures < allowance ? 0 : Math.min(FIRST_WAIT_MS * 2 ** (failures - allowance), MAX_WAIT_MS);
  const state = { failures, blocked_until: waitMs && now + waitMs, expires_at: now + FORGET_AFTER_MS };
  await tx
    .insertInto('throttles')
    .values({ key, ...state })
    .onConflict((conflict) => conflict.column('key').doUpdateSet(state))
    .execute();
}

export async function clearCounter(tx: Transaction, { key }: Counter): Promise<void> {
  await tx.deleteFrom('throttles').where('key', '=', key).execute();
}

/** Runs a check of some secret, unless a counter says to wait. An error that it returns is counted, then thrown. */
export async function throttled<Result>(
  db: Database,
  counters: Counter[],
  guess: () => Promise<Result | ApiError>,
  queue: keyof typeof QUEUES = 'public',
): Promise<Result> {
  const oneAtATime = QUEUES[queue];
  await refuseIfBlocked(db, counters);
  if (oneAtATime.pendingCount >= MAX_WAITING) throw tooManyAttempts(2000);
  async function guessAndCount(): Promise<Result> {
    await refuseIfBlocked(db, counters);
    const result = await guess();
    if (!(result instanceof ApiError)) return result;
    await write(db, [SIGN_INS], async (tx) => {
      await tx.deleteFrom('throttles').where('expires_at', '<', Date.now()).execute();
      for (const counter of counters) await countFailure(tx, counter);
    });
    throw result;
  }
  const keys = counters.map(({ key }) => key);
  return oneAtATime(() => holdingNames(db, keys, guessAndCount));
}
