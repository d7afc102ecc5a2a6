import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { inBatches } from '../../src/server/platform/database.ts';
import { EVERYTHING } from '../../src/server/platform/locks.ts';
import { write } from '../../src/server/platform/transactions.ts';
import { openDatabase } from '../open-database.ts';
import { percentile, report, timeOf } from './figures.ts';
import { type Answer, type BenchServer, withServer } from './server.ts';

const DENYLIST_ROWS = 100_000;
const ROUNDS = 3;

async function fillDenylist(dataDir: string): Promise<void> {
  const db = openDatabase(dataDir);
  const rows = Array.from({ length: DENYLIST_ROWS }, () => ({ jti: randomUUID(), expires_at: Date.now() + 3_600_000 }));
  await write(db, EVERYTHING, async (tx) => {
    for (const batch of inBatches(rows)) await tx.insertInto('revoked_jwts').values(batch).execute();
  });
  await db.destroy();
}

async function requestRate(url: string, headers: Record<string, string>): Promise<number> {
  const result = await autocannon({ url, headers, connections: 32, duration: 3 });
  if (result.non2xx + result.errors > 0) throw new Error(`Requests to ${url} failed.`);
  return result.requests.total / result.duration;
}

async function measureCost({ url, dataDir, signedIn }: BenchServer): Promise<void> {
  await fillDenylist(dataDir);
  const health: number[] = [];
  const me: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    health.push(await requestRate(`${url}/api/health`, {}));
    me.push(await requestRate(`${url}/api/v1/users/me`, signedIn));
  }
  const [open, checked] = [percentile(health, 50), percentile(me, 50)];
  const rates = `${checked.toFixed(0)} against ${open.toFixed(0)} a second`;
  report(
    '`/users/me` against `/api/health`, with 100,000 denylist rows',
    `${((100 * checked) / open).toFixed(0)}% (${rates})`,
  );
}

let guessCount = 0;

/** Each from an address of its own, so that the throttle by address does not cut the work short. */
function guess({ call }: BenchServer, username: string): Promise<Answer> {
  const from = {
    'x-forwarded-for': `2001:db8:${(guessCount >> 16).toString(16)}:${(guessCount++ & 0xffff).toString(16)}::1`,
  };
  return call('POST', '/login/session', { username, password: 'not the password' }, from);
}

async function measureNameTiming(server: BenchServer): Promise<void> {
  const known: number[] = [];
  const unknown: number[] = [];
  for (let n = 0; n < 40; n++) {
    await server.call('POST', '/users', { username: `known${n}`, password: 'seven herons on the weir' });
    known.push(await timeOf(401, () => guess(server, `known${n}`)));
    unknown.push(await timeOf(401, () => guess(server, `unknown${n}`)));
  }
  const medians = [unknown, known].map((times) => `${percentile(times, 50).toFixed(1)} ms`);
  report('Refusing an unknown name, against a wrong password (medians)', medians.join(' against '));
}

async function measureRefusals({ call }: BenchServer): Promise<void> {
  const bearer = (length: number): Record<string, string> => ({ authorization: `Bearer ${'x'.repeat(length)}` });
  const refusals: [number, () => Promise<Answer>][] = [
    [413, () => call('POST', '/login/session', { password: 'x'.repeat(70_000) })],
    [431, () => call('GET', '/users/me', undefined, bearer(20_000))],
    [401, () => call('GET', '/users/me', undefined, bearer(8000))],
  ];
  const medians: string[] = [];
  for (const [status, refuse] of refusals) {
    const times: number[] = [];
    for (let n = 0; n < 20; n++) times.push(await timeOf(status, refuse));
    medians.push(`${percentile(times, 50).toFixed(1)} ms`);
  }
  report('Refusing an oversized body, header and token (medians)', medians.join(', '));
}

async function measureFlood(server: BenchServer): Promise<void> {
  const user = server.newClient();
  await user('GET', '/users/me');
  const end = Date.now() + 10_000;
  const [memoryBefore, guessesBefore] = [server.memoryMiB(), guessCount];
  const flood = Array.from({ length: 200 }, async () => {
    while (Date.now() < end) await guess(server, randomUUID());
  });
  const times: number[] = [];
  while (Date.now() < end) {
    times.push(await timeOf(200, () => user('GET', '/users/me')));
    await sleep(20);
  }
  const memory = `${memoryBefore.toFixed(0)} MiB before, ${server.memoryMiB().toFixed(0)} MiB at its end`;
  await Promise.all(flood);
  const during = `a 10 s flood of sign-ins (${guessCount - guessesBefore} on 200 connections)`;
  report(`\`/users/me\` in ${during}, 95th percentile`, `${percentile(times, 95).toFixed(0)} ms`);
  report("The server's memory around that flood", memory);
}

export function benchAuthentication(): Promise<void> {
  return withServer(async (server) => {
    await measureCost(server);
    await measureNameTiming(server);
    await measureRefusals(server);
    await measureFlood(server);
  });
}
