// Stores what this build writes, for later versions to open: `npx tsx test/upgrade/snapshot.ts [PATH OF subrosa.js]`.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createTarGzip } from 'nanotar';
import { fixture } from '../support/client.ts';
import { TestServer } from '../support/server.ts';
import { sentencePcm } from '../support/spoken.ts';
import { enableTotp } from '../support/totp.ts';
import { describeMeetings, RELEASED } from './state.ts';

const server = await TestServer.create();
server.launcher[1] = process.argv[2] ?? server.launcher[1];
await server.start();
const owner = await server.setUp();

async function packed(id) {
  for (let tries = 0; tries < 300; tries++) {
    const { status, audio_type } = await owner.recording(id);
    if (status === 'ready' && audio_type === 'audio/ogg') return;
    await sleep(200);
  }
  await server.stop();
  throw new Error('A meeting did not get ready.');
}

const imported = await owner.upload(fixture('dialogue.opus'), { title: 'Budget für Zoë 会议' });
await packed(imported);
await owner.patch(`/recordings/${imported}/speakers/1`, { name: 'Sally' });

const pcm = sentencePcm();
const live = await owner.createRecording({ title: 'Call' });
await owner.putPiece(live, 0, pcm, 'mic');
await owner.put(`/recordings/${live}/live-notes/${randomUUID()}`, { at: 1, text: 'Ask about Monday' });
await owner.post(`/recordings/${live}/finish`, { lengths: { mic: pcm.length } });
await packed(live);

const unfinished = await owner.createRecording({ title: 'Half uploaded' });
await owner.putPiece(unfinished, 0, fixture('dialogue.opus').subarray(0, 10_000));

const { grant } = (await owner.post('/companion/grants')).body;
const { credential } = (await server.client().post('/companion/redeem', { grant, name: 'Laptop', port: 12_345 })).body;
await server.client({ bearer: credential }).post('/companion/confirm', {});
const user = await owner.addUser();
const { secret } = await enableTotp(user);

const expected = { meetings: await describeMeetings(owner), unfinished, credential, user: user.credentials, secret };
const openapi = (await owner.get('/openapi.json')).body;
await sleep(1000);
await server.kill();
const [{ user_version }] = server.sql('pragma user_version');
const files = server
  .files()
  .map((path) => ({ name: relative(server.dataDir, path), data: readFileSync(path) }))
  .filter(({ name }) => !name.startsWith('tls'));
await server.stop();

const folder = join(RELEASED, `schema-${user_version}`);
mkdirSync(folder);
writeFileSync(join(folder, 'data.tar.gz'), await createTarGzip(files));
writeFileSync(join(folder, 'expected.json'), JSON.stringify(expected));
writeFileSync(join(folder, 'openapi.json'), JSON.stringify(openapi));
