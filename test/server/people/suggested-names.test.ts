import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { exportQuerySchema } from '../../../src/protocol/exporting.ts';
import { importMeeting, PLANNING, settledNotes, streamReply, useChat } from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { allRoutes, pathOf } from '../../support/routes.ts';
import { unzip } from '../../support/unzip.ts';

const shared = sharedServer();
const SECRET = /Okafor|Duarte/;
const TURNS = [...PLANNING, ['Maya Chen', 'Thank you, Ines.']];
let owner;

beforeAll(() => {
  ({ owner } = shared);
});

async function makeNotes(client, id) {
  await client.post(`/recordings/${id}/notes`, {});
  await settledNotes(client, id);
}

/** Tom Okafor (1) and Ines Duarte (2) are suggestions, stored as recognition stores them. */
async function sharedMeeting(role) {
  const [id, reader] = [await importMeeting(owner, TURNS, randomUUID()), await owner.addUser()];
  shared.server.sql(
    "update speakers set suggested_name = name, name = 'Speaker ' || (id + 1) where recording_id = ? and id > 0",
    id,
  );
  await makeNotes(owner, id);
  await owner.post(`/recordings/${id}/shares`, { username: reader.user.username, role });
  return { id, reader, path: `/recordings/${id}` };
}

const names = async (client, id) => (await client.recording(id)).speakers.map(({ name }) => name);
const lines = async (client, id) => (await settledNotes(client, id)).lines;
const owners = async (client, id) => (await lines(client, id)).flatMap((line) => line.owner ?? []);

test.for(['viewer', 'editor'])('A3 nothing that a share’s %s can fetch holds a suggested name', async (role) => {
  const { id, reader, path } = await sharedMeeting(role);
  const named = [
    path,
    `${path}/transcript`,
    `${path}/notes`,
    '/recordings?scope=all',
    '/actions',
    '/search?q=forklifts',
    ...exportQuerySchema.shape.format.unwrap().options.map((format) => `${path}/export?format=${format}&notes=true`),
  ];
  async function fetched(client, url) {
    const { status, text, bytes } = await client.get(url);
    expect(status, url).toBe(200);
    return url.includes('docx') ? Object.values(await unzip(bytes)).join() : text;
  }
  for (const url of named) {
    expect(await fetched(owner, url), url).toMatch(SECRET);
    expect(await fetched(reader, url), url).not.toMatch(SECRET);
  }
  for (const route of (await allRoutes()).filter(({ method, url }) => method === 'GET' && !url.endsWith('/events'))) {
    expect((await reader.get(pathOf(route, { id }))).text, route.url).not.toMatch(SECRET);
  }
  expect((await reader.recording(id)).speakers[1]).toMatchObject({ name: 'Speaker 2', is_suggested: false });
  expect((await owner.recording(id)).speakers[1]).toMatchObject({ name: 'Tom Okafor', is_suggested: true });
});

test('A3 the person filter answers a reader as if there were no suggestion', async () => {
  const { id, reader } = await sharedMeeting('viewer');
  const finds = async (client, query) =>
    (await client.get(`/search?${query}`)).body.items.some(({ recording_id }) => recording_id === id);
  for (const query of ['person=okafor', 'person=Tom+Okafor&q=forklifts', 'person=okafor&within=titles']) {
    expect([await finds(owner, query), await finds(reader, query)], query).toEqual([true, false]);
  }
  expect([await finds(owner, 'person=Speaker+2'), await finds(reader, 'person=Speaker+2')]).toEqual([false, true]);
});

test('A3 a task does not tell a reader which speaker a name is suggested for, until the owner confirms it', async () => {
  const { id, reader, path } = await sharedMeeting('viewer');
  expect(await owners(owner, id)).toEqual(['Tom Okafor', 'Ines Duarte']);
  expect(await owners(reader, id)).toEqual(['Speaker 2', 'Ines']);
  await owner.patch(`${path}/speakers/2`, { name: 'Ines Duarte', previous: 'Ines Duarte' });
  expect(await names(reader, id)).toEqual(['Maya Chen', 'Speaker 2', 'Ines Duarte']);
  expect(await owners(reader, id)).toEqual(['Speaker 2', 'Ines Duarte']);
});

test('A3 a model whose words a reader can see is told no suggested name', async () => {
  const { id, reader, path } = await sharedMeeting('viewer');
  const chat = await useChat(owner, (response, { transcript }) => {
    const { speaker, n } = transcript.find(({ text }) => text.includes('contract'));
    const line = { text: `${speaker} sends the contract.`, owner: speaker, cites: [n] };
    streamReply(response, { actions: [line], answer: [line] });
  });
  const question = { question: 'Who sends the contract?' };
  await makeNotes(owner, id);
  for (const url of [`${path}/ask`, '/ask']) {
    expect((await reader.post(url, question)).body.sources).toMatchObject([{ speaker: 'Speaker 2' }]);
  }
  expect(chat.seen).toHaveLength(3);
  expect(JSON.stringify(chat.seen)).not.toMatch(SECRET);
  expect(await lines(reader, id)).toMatchObject([{ text: 'Speaker 2 sends the contract.', owner: 'Speaker 2' }]);
  expect(await lines(owner, id)).toMatchObject([{ text: 'Tom Okafor sends the contract.', owner: 'Tom Okafor' }]);
  expect((await owner.post(`${path}/ask`, question)).body.sources).toMatchObject([{ speaker: 'Tom Okafor' }]);
  expect((await reader.post(`${path}/ask`, { question: 'Okafor', use_model: false })).body.sources).toEqual([]);
});

test('A3 an editor learns no suggestion from a conflict or an undo, and the owner’s undo keeps it one', async () => {
  const { id, reader, path } = await sharedMeeting('editor');
  const rename = (previous) => reader.patch(`${path}/speakers/1`, { name: 'Guest', previous });
  expect((await rename('Tom Okafor')).status).toBe(409);
  expect((await rename('Speaker 2')).status).toBe(200);

  const { speaker: _, ...passage } = (await reader.transcript(id)).segments.find(({ speaker_id }) => speaker_id === 2);
  const merge = { edits: [{ before: [passage], after: [{ ...passage, speaker_id: 0 }] }] };
  await owner.post(`${path}/corrections`, (await owner.post(`${path}/corrections`, merge)).body.undo);
  expect(await names(owner, id)).toEqual(['Maya Chen', 'Guest', 'Ines Duarte']);
  expect((await reader.post(`${path}/corrections`, merge)).body.undo.new_speakers).toEqual([
    { id: 2, name: 'Speaker 3', restore: { is_person: false, is_suggested: false, is_enrolled: false } },
  ]);
});

test('A3 renaming a person does not publish them where they are only suggested', async () => {
  const { id, reader } = await sharedMeeting('viewer');
  const person = `/people/${(await owner.recording(id)).speakers[1].person_id}`;
  await owner.patch(person, { name: 'Thomas Okafor' });
  const seen = [(await names(owner, id))[1], (await names(reader, id))[1]];
  await owner.patch(person, { name: 'Tom Okafor' });
  expect(seen).toEqual(['Thomas Okafor', 'Speaker 2']);
});
