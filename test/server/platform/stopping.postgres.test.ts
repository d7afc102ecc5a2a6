import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { ownServer } from '../../support/lifetimes.ts';

test('a server whose database hangs still ends when it is told to, and says that it gave up', async () => {
  const server = await ownServer();
  // One query alone times out at about the limit. A job in hand has to be given back after that, which waits again.
  const owner = await server.setUp();
  await owner.putPiece(await owner.createRecording(), 0, Buffer.alloc(3200), 'mic');
  await expect
    .poll(() => server.sql("select id from jobs where kind = 'transcribe-live' and lease is not null"))
    .toHaveLength(1);
  const blocker = new pg.Client(server.settings.DATABASE_URL);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query('begin; lock table jobs');
  // It must be the runner's look for due jobs: the stop waits for that before it gives anything back.
  const blocked = `select pid from pg_stat_activity
    where wait_event_type = 'Lock' and datname = current_database() and query like 'select distinct "kind" from "jobs"%'`;
  await expect.poll(() => server.sql(blocked)).not.toEqual([]);

  expect(await server.kill()).toEqual([1, null]);
  expect(server.output).toContain('Could not stop cleanly within 15 s');
});
