import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseTarGzip } from 'nanotar';
import { TOTP } from 'otpauth';
import { expect, test } from 'vitest';
import { exclusively } from '../../src/server/platform/process-lock.ts';
import { builtInModels } from '../../src/speech/models/built-in.ts';
import { fixture } from '../support/client.ts';
import { stoppedServer } from '../support/lifetimes.ts';
import { OWNER } from '../support/server.ts';
import { describeMeetings, RELEASED } from './state.ts';

const OWN_KEY = 'a key that is first set at the upgrade';

async function serverWith(version, settings) {
  const server = await stoppedServer(settings);
  for (const { name, data } of await parseTarGzip(readFileSync(join(RELEASED, version, 'data.tar.gz')))) {
    mkdirSync(dirname(join(server.dataDir, name)), { recursive: true, mode: 0o700 });
    writeFileSync(join(server.dataDir, name), data ?? '', { mode: 0o600 });
  }
  return server;
}

function plainFiles(server) {
  return server.files().filter((path) => /OggS|kitchen|SQLite format/.test(readFileSync(path, 'latin1')));
}

test.for([...readdirSync(RELEASED).map((version) => [version, undefined]), ['schema-3', OWN_KEY]])(
  'a data folder of %s opens whole, and is encrypted (DATA_ENCRYPTION_KEY: %s)',
  async ([version, DATA_ENCRYPTION_KEY]) => {
    const expected = JSON.parse(readFileSync(join(RELEASED, version, 'expected.json'), 'utf8'));
    const server = await serverWith(version, { DATA_ENCRYPTION_KEY });
    // As if an earlier attempt had been killed.
    writeFileSync(join(server.dataDir, 'subrosa.db.encrypting'), 'half a copy');
    await server.start();
    expect(plainFiles(server)).toEqual([]);
    const owner = await server.client().signIn(OWNER);
    expect(await describeMeetings(owner)).toMatchObject(expected.meetings);
    expect(await owner.search('kitchen')).toMatchObject([{ speaker: 'Sally' }]);
    expect(await owner.search('zoe')).toHaveLength(1);
    const { items: people } = (await owner.get('/people')).body;
    expect(people).toMatchObject([{ name: 'owner' }, { name: 'Sally', meeting_count: 1 }]);
    expect(people[1].talk_seconds).toBeGreaterThan(5);

    const totp = new TOTP({ secret: expected.secret }).generate({ timestamp: Date.now() + 30_000 });
    expect((await server.client().post('/login/session', { ...expected.user, totp })).status).toBe(200);
    expect((await server.client({ bearer: expected.credential }).post('/companion/access-token')).status).toBe(200);

    // Once is enough for this, which runs the recogniser.
    if (DATA_ENCRYPTION_KEY) return;
    const file = fixture('dialogue.opus');
    await owner.putPiece(expected.unfinished, 10_000, file.subarray(10_000));
    await owner.post(`/recordings/${expected.unfinished}/finish`, { lengths: { file: file.length } });
    expect(await owner.processed(expected.unfinished)).toMatchObject({ status: 'ready', warning: null });
  },
);

test.for(['schema-8', 'schema-10'])('a person who was named in %s is suggested in a new meeting', async (version) => {
  const expected = JSON.parse(readFileSync(join(RELEASED, version, 'expected.json'), 'utf8'));
  const server = await serverWith(version);
  // So that the voices are learnt anew even if the released model is still the built-in one.
  server.sql("update recordings set voice_model = 'released' where voice_model = ?", (await builtInModels()).voice.id);
  await server.start();
  const owner = await server.client().signIn(OWNER);
  await expect.poll(async () => (await owner.get('/people')).body.items[1]).toMatchObject({ voice: 'known' });
  expect(await describeMeetings(owner)).toMatchObject(expected.meetings);
  const { speakers } = await owner.processed((await owner.post('/recordings/sample')).body.id);
  expect(speakers.filter(({ is_suggested }) => is_suggested)).toMatchObject([{ id: 0, name: 'Sally' }]);
});

test('a folder that is not yet encrypted is left as it is without its key, or while another process is at it', async () => {
  const server = await serverWith('schema-3');
  const database = () => readFileSync(join(server.dataDir, 'subrosa.db'), 'base64');
  const before = database();
  await exclusively(join(server.dataDir, '.upgrade.lock'), 'Taken', () =>
    expect(server.start()).rejects.toThrow('Another Subrosa process is encrypting'),
  );
  rmSync(join(server.dataDir, '.data_key'));
  await expect(server.start()).rejects.toThrow('.data_key is missing');
  expect(database()).toBe(before);
});
