import { digestOf } from '../access/digest.ts';
import type { Counter } from '../access/throttle.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { usernameKey } from './users.ts';

const REMEMBER_ADDRESS_MS = 90 * 24 * 60 * 60 * 1000;

/** Hashed, because people type their password into the name field. */
function accountKey(username: string): string {
  return `account ${digestOf(usernameKey(username))}`;
}

export function addressCounter(network: string): Counter {
  return { key: `address ${network}`, allowance: 20 };
}

/** For the password that a signed-in user is asked for again. */
export function passwordAgainCounter(username: string): Counter {
  return { key: `${accountKey(username)} again`, allowance: 10 };
}

/**
 * Guesses at an account are counted together, except at an address from which it has signed in before.
 * That one has its own count, so strangers cannot lock the real user out (A4).
 */
export async function accountCounter(db: Database, username: string, network: string): Promise<Counter> {
  const key = `${accountKey(username)} ${network}`;
  const known = await db
    .selectFrom('known_addresses')
    .select('key')
    .where('key', '=', key)
    .where('expires_at', '>', Date.now())
    .executeTakeFirst();
  return { key: known?.key ?? accountKey(username), allowance: 10 };
}

export async function rememberAddress(tx: Transaction, username: string, network: string): Promise<void> {
  const expires_at = Date.now() + REMEMBER_ADDRESS_MS;
  await tx.deleteFrom('known_addresses').where('expires_at', '<', Date.now()).execute();
  await tx
    .insertInto('known_addresses')
    .values({ key: `${accountKey(username)} ${network}`, expires_at })
    .onConflict((conflict) => conflict.column('key').doUpdateSet({ expires_at }))
    .execute();
}

export async function clearAccountCounters(tx: Transaction, username: string): Promise<void> {
  await tx
    .deleteFrom('throttles')
    .where('key', 'like', `${accountKey(username)}%`)
    .execute();
}
