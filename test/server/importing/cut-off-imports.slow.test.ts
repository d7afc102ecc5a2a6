import { PassThrough } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { MAX_PIECE_BYTES } from '../../../src/protocol/limits.ts';
import { ownServer } from '../../support/lifetimes.ts';
import { runSql } from '../../support/postgres.ts';
import { ON_POSTGRES } from '../../support/server.ts';

/** Sends a little more than one piece of an import, and waits until that is stored. */
async function beginImport(server, owner) {
  const body = new PassThrough();
  onTestFinished(() => body.destroy());
  body.write('--edge\r\ncontent-disposition: form-data; name="file"; filename="long.wav"\r\n\r\n');
  body.write(Buffer.alloc(MAX_PIECE_BYTES + 100_000));
  const headers = { 'content-type': 'multipart/form-data; boundary=edge' };
  const answer = owner.post('/recordings/import', body, headers).catch((error) => error);
  await expect.poll(() => server.sql('select start from pieces where "end" = ?', MAX_PIECE_BYTES)).toHaveLength(1);
  return { body, answer };
}

test('an import that a kill cuts off is removed after the restart, and an upload in pieces is not', async () => {
  const server = await ownServer();
  const owner = await server.setUp();
  const resumable = await owner.createRecording();
  await owner.putPiece(resumable, 0, Buffer.alloc(1000));
  const kept = server.files('audio');
  await beginImport(server, owner);
  expect(server.files('audio')).toHaveLength(2);

  await server.restart({}, 'SIGKILL');
  await expect.poll(() => server.files('audio'), { timeout: 100_000, interval: 250 }).toEqual(kept);
  expect(server.sql('select id from recordings')).toEqual([{ id: resumable }]);
  expect(server.sql('select recording_id from pieces')).toEqual([{ recording_id: resumable }]);
  expect((await owner.putPiece(resumable, 1000, Buffer.alloc(1000))).status).toBe(200);
});

test('a slow import is left alone, even by a worker that finds its job due after an outage', async () => {
  const server = await ownServer();
  const owner = await server.setUp();
  const { body, answer } = await beginImport(server, owner);
  const job = () => server.sql("select lease, leased_until from jobs where kind = 'clear-import'")[0];
  await expect
    .poll(() => {
      server.sql('update jobs set leased_until = 0 where lease is null');
      return job().lease;
    })
    .not.toBeNull();
  const deadline = Number(job().leased_until);
  await expect.poll(() => job().lease).toBeNull();
  // Past the moment at which that worker would have removed it.
  await expect.poll(() => Date.now(), { interval: 500 }).toBeGreaterThan(deadline + 1000);

  body.end('\r\n--edge--\r\n');
  expect((await answer).status).toBe(201);
  expect(job()).toBeUndefined();
});

test.runIf(ON_POSTGRES)(
  'an import that fails during a failover is removed afterwards, with the blob that got no row',
  async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    const { body, answer } = await beginImport(server, owner);
    const database = new URL(server.ownDatabase).pathname.slice(1);
    const admin = Object.assign(new URL(server.ownDatabase), { pathname: '/postgres' }).href;
    runSql(admin, `alter database "${database}" set default_transaction_read_only = on`);
    runSql(admin, 'select pg_terminate_backend(pid) from pg_stat_activity where datname = ?', database);
    await expect.poll(() => owner.status()).toBe(200);
    body.end('\r\n--edge--\r\n');
    const { status } = await answer;
    runSql(admin, `alter database "${database}" reset default_transaction_read_only`);
    expect(status).toBe(503);
    expect(server.files('audio')).toHaveLength(2);

    await expect.poll(() => server.files('audio'), { timeout: 100_000, interval: 250 }).toEqual([]);
    expect(server.sql('select id from recordings')).toEqual([]);
  },
);
