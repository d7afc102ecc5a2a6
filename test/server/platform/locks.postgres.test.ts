import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { sharedServer } from '../../support/lifetimes.ts';

const shared = sharedServer();
const AUDIO = Buffer.from('audio');
const WAITING_FOR = 'select pid from pg_stat_activity where wait_event = ? and datname = current_database()';

/** Begins a change of a meeting's title that stalls inside its transaction, until `release` gives its response. */
async function stalledWrite(client, id) {
  const blocker = new pg.Client(shared.server.settings.DATABASE_URL);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query(`begin; select from recordings where id = '${id}' for no key update`);
  const response = client.patch(`/recordings/${id}`, { title: 'Stalled' });
  await expect.poll(() => shared.server.sql(WAITING_FOR, 'transactionid')).toHaveLength(1);
  return { release: () => blocker.query('rollback').then(() => response) };
}

test('a stalled write holds up its own meeting only, however many writes queue behind it', async () => {
  const { owner, server } = shared;
  const [stalled, other] = [await owner.createRecording(), await owner.createRecording()];
  const { release } = await stalledWrite(owner, stalled);
  const queued = Array.from({ length: 25 }, (_, n) => owner.putPiece(stalled, n * AUDIO.length, AUDIO));

  expect((await owner.putPiece(other, 0, AUDIO)).status).toBe(200);
  expect((await owner.post('/glossary', { term: 'Kubernetes', misheard: [] })).status).toBe(200);
  expect(await (await server.client().signIn(owner.credentials)).status()).toBe(200);
  expect(server.sql('select start from pieces where recording_id = ?', stalled)).toEqual([]);

  expect((await release()).status).toBe(200);
  expect((await Promise.all(queued)).map(({ status }) => status)).toEqual(Array(25).fill(200));
});

test('T9 a revocation is answered only after the writes that the credential had begun', async () => {
  const user = await shared.owner.addUser();
  const [thief, id] = [await user.withToken(), await user.createRecording()];
  const { release } = await stalledWrite(thief, id);
  const revocation = user.post('/users/me/sessions/revoke-all');
  await expect.poll(() => shared.server.sql(WAITING_FOR, 'advisory')).toHaveLength(1);
  const queued = thief.patch(`/recordings/${id}`, { title: 'Too late' });

  expect([(await release()).status, (await revocation).status, (await queued).status]).toEqual([200, 200, 401]);
  expect((await user.recording(id)).title).toBe('Stalled');
});
