import { readFileSync, renameSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { builtInModels } from '../../../src/speech/models/built-in.ts';
import { BUILT_IN_MODEL_FILES } from '../../../src/speech/models/built-in-files.ts';
import { describeInBrowser, expectAccessible, expectText } from '../../support/browser.ts';
import { fixture } from '../../support/client.ts';
import { ownServer, sharedServer, stoppedServer } from '../../support/lifetimes.ts';
import { ON_POSTGRES } from '../../support/server.ts';
import {
  dialogueCall,
  embeddingSizes,
  namedDialogue,
  RETIRED_MODEL,
  retireVoices,
  voiceModelOf,
  voiceprintsOf,
} from '../../support/voices.ts';
import { entryFor, sendJson, serve, writeCatalogue } from '../models/support.ts';

const BUILT_IN = (await builtInModels()).voice.id;
const OPENING = 'Good morning, everyone. Today we have to decide when the new website will be ready.';

const shared = sharedServer();
const people = async (client) => (await client.get('/people')).body.items;
const states = async (client) =>
  Object.fromEntries((await people(client)).map(({ name, voice, relearning }) => [name, relearning ?? voice]));
const names = async (client, id) => (await client.recording(id)).speakers.map(({ name }) => name);
const seen = (client, id) => Promise.all([client.recording(id), client.transcript(id)]);
const jobsOf = (server) => server.sql("select subject from jobs where kind = 'relearn-voices' order by id");
const doctorsWord = async (server) => /^.*Voiceprints.*$/m.exec((await server.command(['doctor'])).stdout)[0];

/** The built-in file under another id is another model to Subrosa. */
async function offerCopy(server) {
  const bytes = readFileSync(BUILT_IN_MODEL_FILES.voice);
  const { url } = await serve((_, response) => response.end(bytes));
  writeCatalogue(server.dataDir, { models: [entryFor(bytes, { id: 'copy', url })] });
}

/** Workers look at all meetings together, so when they have done a later one, they have passed over the earlier. */
async function awaitLook(server, client, id) {
  retireVoices(server, id);
  await expect.poll(() => voiceModelOf(server, id)).toBe(BUILT_IN);
  await expect.poll(() => jobsOf(server)).toEqual([]);
  return states(client);
}

async function deleteAudio(client, id) {
  client.server.sql('update recordings set created_at = 1 where id = ?', id);
  expect((await client.put('/users/me/audio-rule', { days: 30 })).status).toBe(200);
}

test('files and calls are learnt anew, and nothing that a reader sees changes', async () => {
  const { server } = shared;
  const user = await shared.owner.addUser();
  const file = await namedDialogue(user, 'Ross', 'Sally');
  const calls = [await dialogueCall(user, { isSealed: true }), await dialogueCall(user, { isSealed: false })];
  const cutShort = await user.processed(await user.upload(fixture('sentence.wav').subarray(0, -9000)));
  expect(cutShort.warning, 'so its upload is kept').not.toBeNull();
  for (const id of calls) await user.patch(`/recordings/${id}/speakers/1`, { name: 'Sally' });
  await user.patch(`/recordings/${cutShort.id}/speakers/0`, { name: 'Andy' });
  const meetings = [file, ...calls, cutShort.id];
  const before = await Promise.all(meetings.map((id) => seen(user, id)));
  const sizes = embeddingSizes(server, file);
  const voiceless = 'select id from segments where id not in (select segment_id from segment_voices)';

  for (const id of meetings) retireVoices(server, id);
  await expect.poll(() => meetings.map((id) => voiceModelOf(server, id))).toEqual(meetings.map(() => BUILT_IN));
  expect(await Promise.all(meetings.map((id) => seen(user, id)))).toEqual(before);
  for (const id of meetings) expect(embeddingSizes(server, id)).toEqual(sizes);
  expect(server.sql(voiceless)).toEqual([]);
  expect(await states(user)).toMatchObject({ Andy: 'known', Ross: 'known', Sally: 'known' });
  expect(await names(user, await namedDialogue(user))).toEqual(['Ross', 'Sally']);

  await user.post(`/recordings/${file}/regroup`, { speakers: 1 });
  await user.post(`/recordings/${file}/regroup`, { speakers: 2 });
  const turns = ({ segments }) => segments.map(({ speaker_id, text }) => [speaker_id, text]);
  expect(turns(await user.transcript(file))).toEqual(turns(before[0][1]));
});

test('a meeting is left alone until someone is named in it, and while it is in the bin', async () => {
  const { server } = shared;
  const user = await shared.owner.addUser();
  const [unnamed, binned] = [await namedDialogue(user), await namedDialogue(user, 'Ross')];
  const other = await namedDialogue(user, 'Andy');
  expect((await user.post(`/recordings/${binned}/bin`)).status).toBe(200);
  for (const id of [unnamed, binned]) retireVoices(server, id);
  await awaitLook(server, user, other);
  expect([voiceModelOf(server, unnamed), voiceModelOf(server, binned)]).toEqual([RETIRED_MODEL, RETIRED_MODEL]);

  await user.patch(`/recordings/${unnamed}/speakers/1`, { name: 'Sally' });
  await user.post(`/recordings/${binned}/restore`);
  await expect.poll(() => states(user)).toEqual({ Andy: 'known', Ross: 'known', Sally: 'known' });
});

describe('on a server of its own', () => {
  test('it follows the admin to another model and back, sends an endpoint nothing, and keeps what it cannot renew', async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    const [kept, gone] = [await namedDialogue(owner, 'Ross'), await namedDialogue(owner, 'Andy', 'Sally')];
    await deleteAudio(owner, gone);
    const prints = voiceprintsOf(server, gone);
    const endpoint = await serve((_, response) => sendJson(response, 200, { text: OPENING }));
    expect((await owner.put('/endpoints/transcription', { url: endpoint.url, model: 'large' })).status).toBe(200);
    const requestCount = endpoint.requests.length;

    await offerCopy(server);
    await owner.post('/models/copy/install');
    await expect.poll(() => voiceModelOf(server, kept)).toMatch(/^copy/);
    expect(await people(owner)).toMatchObject([
      { name: 'Andy', voice: 'other_model', relearning: 'audio_gone' },
      { name: 'Ross', voice: 'known', relearning: null },
      { name: 'Sally', voice: 'other_model', relearning: 'audio_gone' },
    ]);
    expect(await doctorsWord(server)).toMatch(/^warn .*1 meeting cannot .* audio is gone\. 2 people are not/);

    await server.kill();
    await server.command(['models', 'use', 'built-in-voices']);
    expect(await doctorsWord(server)).toMatch(/^ok .*1 meeting are learnt anew/);
    await server.start();
    await expect.poll(() => states(owner)).toEqual({ Andy: 'known', Ross: 'known', Sally: 'known' });
    expect(voiceprintsOf(server, gone)).toEqual(prints);
    expect(endpoint.requests).toHaveLength(requestCount);
    expect(await doctorsWord(server)).toMatch(/^ok .*None is left/);
  });

  test('audio that the store lacks is tried once, and again at the next start', async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    const other = await namedDialogue(owner, 'Andy');
    const meetings = [await namedDialogue(owner, 'Ross'), await dialogueCall(owner, { isSealed: true })];
    await owner.patch(`/recordings/${meetings[1]}/speakers/1`, { name: 'Sally' });
    await expect.poll(() => server.sql('select kind from jobs')).toEqual([]);
    const keys = server.sql('select storage_key from recordings where id <> ?', other);
    const files = server.files('audio').filter((path) => keys.some(({ storage_key }) => path.includes(storage_key)));
    for (const path of files) renameSync(path, `${path}.away`);
    for (const id of meetings) retireVoices(server, id);
    const prints = meetings.map((id) => voiceprintsOf(server, id));

    await expect.poll(() => states(owner)).toMatchObject({ Ross: 'audio_gone', Sally: 'audio_gone' });
    await awaitLook(server, owner, other);
    expect(server.output.match(/could not be learnt anew/g)).toHaveLength(2);
    expect(meetings.map((id) => voiceprintsOf(server, id))).toEqual(prints);

    for (const path of files) renameSync(`${path}.away`, path);
    await server.restart();
    await expect.poll(() => states(owner)).toMatchObject({ Ross: 'known', Sally: 'known' });
  });

  test('a new meeting goes first and gets its suggestions afterwards, and a crash loses nothing', async () => {
    const server = await ownServer();
    const owner = await server.setUp();
    const [oldest, older, newest] = [
      await namedDialogue(owner, 'Ross', 'Sally'),
      await namedDialogue(owner, 'Ross'),
      await namedDialogue(owner, 'Ross'),
    ];
    await server.kill();
    for (const id of [oldest, older, newest]) retireVoices(server, id);
    // Like a meeting that another worker is busy with.
    server.sql("insert into jobs (kind, subject, leased_until) values ('transcribe', 'elsewhere', ?)", 2 * Date.now());
    await server.start();
    const fresh = await owner.upload(fixture('dialogue.opus'), { speakers: 2 });
    await expect.poll(() => jobsOf(server).map(({ subject }) => subject)).toEqual([newest, oldest, older]);
    await owner.processed(fresh);
    expect(await names(owner, fresh)).toEqual(['Speaker 1', 'Speaker 2']);
    expect(await states(owner)).toMatchObject({ Sally: 'under_way' });

    await server.kill('SIGKILL');
    server.sql("delete from jobs where subject = 'elsewhere'");
    await server.start();
    await expect.poll(() => names(owner, fresh)).toEqual(['Ross', 'Sally']);
    await expect.poll(() => server.sql('select kind from jobs')).toEqual([]);
    for (const id of [oldest, older, newest]) expect(voiceModelOf(server, id)).toBe(BUILT_IN);
  });

  test.runIf(ON_POSTGRES)('workers with different voice models learn nothing anew until they agree', async () => {
    const server = await ownServer({ DATA_ENCRYPTION_KEY: 'd'.repeat(32) });
    const owner = await server.setUp();
    const id = await namedDialogue(owner, 'Ross');
    const worker = Object.assign(await stoppedServer(server.settings), { args: ['worker'] });
    worker.settings.SUBROSA_DATA_DIR = worker.dataDir;
    await offerCopy(worker);
    await worker.command(['models', 'install', 'copy']);
    await worker.start();
    await expect.poll(() => worker.output).toContain('uses another voice model');
    expect(worker.output + server.output).not.toContain('were learnt anew');
    expect(await doctorsWord(server)).toMatch(/^warn .*another voice model/);

    await offerCopy(server);
    await server.command(['models', 'install', 'copy']);
    await expect.poll(() => voiceModelOf(server, id)).toMatch(/^copy/);
  });
});

if (!ON_POSTGRES) {
  describeInBrowser('the People screens', (openPage) => {
    test('say whose voice is being learnt anew, follow it, and say whose audio is gone', async () => {
      const server = await ownServer();
      const owner = await server.setUp();
      const [kept, gone] = [await namedDialogue(owner, 'Ross'), await namedDialogue(owner, 'Ross', 'Sally')];
      await deleteAudio(owner, gone);
      server.args = ['serve', '--no-worker'];
      await server.restart();
      for (const id of [kept, gone]) retireVoices(server, id);

      const page = await openPage(`${server.url}/people`, owner);
      const row = (name) => page.getByRole('link', { name });
      await expectText(row('Ross')).toContain('learning the voice anew');
      await row('Sally').click();
      await expectText(page.getByRole('note')).toMatch(/audio .* is gone\. Name them in a newer meeting/);
      await expectAccessible(page);
      await page.goBack();
      await row('Ross').click();
      const voice = page.getByRole('region', { name: 'Voice' });
      await expectText(voice).toContain('is being learnt anew');

      const worker = Object.assign(await stoppedServer(server.settings), { args: ['worker'] });
      await worker.start();
      await expectText(voice).toContain('Later meetings suggest this name');
      await expectText(page.getByRole('list', { name: 'Meetings' })).toContain('audio gone');
    });
  });
}
