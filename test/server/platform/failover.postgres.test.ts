import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { newLeaseEnd, RENEW_EVERY_MS } from '../../../src/server/platform/jobs.ts';
import { connectPostgres } from '../../../src/server/platform/postgres/connect.ts';
import { SERVING } from '../../../src/server/platform/postgres/timeouts.ts';
import { makeSelfSigned } from '../../../src/server/platform/self-signed.ts';
import { startPostgresServer } from '../../../tools/postgres-server.ts';
import { startRelay } from '../../../tools/relay.ts';
import { followEvents } from '../../support/events.ts';
import { ownServer, stoppedServer } from '../../support/lifetimes.ts';
import { runSql } from '../../support/postgres.ts';
import { newDatabase } from '../../support/server.ts';

const WITHIN_30_S = { timeout: 30_000, interval: 250 };

async function behindRelay() {
  const direct = newDatabase();
  const relay = await startRelay(Number(new URL(direct).port));
  onTestFinished(() => relay.stop());
  const server = await ownServer({ DATABASE_URL: Object.assign(new URL(direct), { port: relay.port }).href });
  const owner = await server.setUp();
  // Enough at once to fill both pools with connections that the failover will spoil.
  await Promise.all(Array.from({ length: 30 }, () => owner.createRecording()));
  return { direct, relay, server, owner, id: await owner.createRecording() };
}

/** Sends one piece again and again, as a recorder does, and gives the statuses up to its 200. */
async function sendUntilStored(owner, id) {
  const statuses = [];
  await expect
    .poll(async () => {
      statuses.push((await owner.putPiece(id, 0, Buffer.from('audio'))).status);
      return statuses.at(-1);
    }, WITHIN_30_S)
    .toBe(200);
  return statuses;
}

test('when every connection goes silent, in mid-transaction too, writes get 503 and then work again', async () => {
  const { direct, relay, owner, id } = await behindRelay();
  const blocker = new pg.Client(direct);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query('begin; lock table pieces in share mode');
  const caught = owner.putPiece(id, 0, Buffer.from('audio'));
  const waiting = "select pid from pg_stat_activity where wait_event = 'relation' and datname = current_database()";
  await expect.poll(() => runSql(direct, waiting)).toHaveLength(1);
  relay.silence();
  await blocker.query('rollback');

  expect(new Set(await sendUntilStored(owner, id))).toEqual(new Set([503, 200]));
  expect(await caught).toMatchObject({ status: 503, body: { code: 'storage_unavailable' } });
  expect(runSql(direct, 'select start, "end" from pieces')).toEqual([{ start: 0, end: 5 }]);
});

test('connections that have become read-only give 503, and are replaced, the one for events too', async () => {
  const { direct, server, owner, id } = await behindRelay();
  const database = new URL(direct).pathname.slice(1);
  const admin = new URL('postgres', direct).href;
  runSql(admin, `alter database ${database} set default_transaction_read_only = on`);
  runSql(admin, 'select pg_terminate_backend(pid) from pg_stat_activity where datname = ?', database);
  await expect.poll(() => owner.status()).toBe(200);
  for (let tries = 0; tries < 5; tries++) expect((await owner.putPiece(id, 0, Buffer.from('audio'))).status).toBe(503);

  // Sessions keep the setting that they began with, as those to a demoted primary stay read-only.
  runSql(admin, `alter database ${database} reset default_transaction_read_only`);
  expect([200, 503]).toEqual(expect.arrayContaining(await sendUntilStored(owner, id)));
  async function hearsOtherServers() {
    const events = await followEvents(owner);
    runSql(direct, "select pg_notify('subrosa_changes', ?)", `peer ${owner.user.id} ${id}`);
    await expect.poll(() => events.text, { timeout: 1000 }).toContain(id);
  }
  await expect.poll(() => hearsOtherServers().then(() => true), WITHIN_30_S).toBe(true);
  expect(server.output).not.toContain('crashed');
});

test('a lease outlasts each stall that is permitted, and a wait for a lock outlasts a frozen holder', async () => {
  const db = await connectPostgres(newDatabase());
  onTestFinished(() => db.destroy());
  const [now, leaseEnd] = [Date.now(), newLeaseEnd(db)];
  expect(leaseEnd - now - RENEW_EVERY_MS).toBeGreaterThan(Math.max(...Object.values(SERVING)));
  expect(SERVING.lockMs).toBeGreaterThan(SERVING.pauseMs);
});

test("a managed service's own certificate authority is asked for by name, and works as the docs give it", async () => {
  const { cert, key } = await makeSelfSigned('localhost');
  const postgres = await startPostgresServer(['ssl=on', 'fsync=off'], { 'server.crt': cert, 'server.key': key });
  onTestFinished(() => postgres.stop());
  const url = postgres.url.replace('127.0.0.1', 'localhost');
  const server = await stoppedServer({ DATABASE_URL: `${url}?sslmode=require` });
  await expect(server.start()).rejects.toThrow(
    /^Exit 1: subrosa: DATABASE_URL cannot be used: .*add sslrootcert=.*\n$/,
  );

  const authority = join(server.dataDir, 'ca.pem');
  writeFileSync(authority, cert);
  await server.restart({ DATABASE_URL: `${url}?sslmode=verify-full&sslrootcert=${authority}` });
  expect(await (await server.setUp()).status()).toBe(200);
});
