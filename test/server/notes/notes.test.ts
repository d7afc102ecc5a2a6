import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test, vi } from 'vitest';
import { addMeeting, CHAT_KEY, importMeeting, settledNotes, streamReply, useChat } from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { sendJson } from '../models/support.ts';

const shared = sharedServer({ SUBROSA_LOG_LEVEL: 'debug' });
let owner;
let guest;
beforeEach(async () => {
  owner = shared.owner;
  guest = await owner.addUser();
});

async function regenerate(id, client = owner, body = {}) {
  expect((await client.post(`/recordings/${id}/notes`, body)).status).toBe(200);
  return settledNotes(client, id);
}
const linePath = (id, line) => `/recordings/${id}/notes/lines/${line.id}`;
const change = (id, line, fields) => owner.patch(linePath(id, line), { version: line.version, ...fields });
const share = (id, role) => owner.post(`/recordings/${id}/shares`, { username: guest.user.username, role });
const at = ({ lines }, start) => lines.find((line) => line.start === start);
const actionsIn = async (client, id, query = '') =>
  (await client.get(`/actions${query}`)).body.items.filter(({ recording_id }) => recording_id === id);

test('regenerating keeps what users changed, added, ticked and removed, and a stale change is refused', async () => {
  const id = await addMeeting(owner);
  expect(await settledNotes(owner, id)).toMatchObject({ status: 'none', lines: [] });
  const first = await regenerate(id);
  expect(first).toMatchObject({ status: 'ready', model: null, is_stale: false });
  await change(id, at(first, 50), { text: 'Paperwork', owner: 'Legal' });
  expect((await change(id, at(first, 50), { text: 'From another tab' })).body.code).toBe('edit_conflict');
  expect((await owner.delete(`${linePath(id, at(first, 50))}?version=0`)).body.code).toBe('edit_conflict');
  await change(id, at(first, 60), { is_done: true });
  await owner.delete(`${linePath(id, at(first, 40))}?version=0`);
  const add = (start) => owner.post(`/recordings/${id}/notes/lines`, { kind: 'summary', text: 'Mine', start });
  expect((await add(5000)).status).toBe(400);
  const edited = (await add(10)).body;
  expect(edited.lines.map(({ start }) => start)).toEqual([10, 10, 20, 50, 60, 80]);
  expect(await regenerate(id)).toEqual(edited);
  expect(await actionsIn(owner, id)).toMatchObject([{ text: 'Paperwork', owner: 'Legal', due: '2025-03-05' }]);
  expect(await actionsIn(owner, id, '?state=done')).toMatchObject([{ start: 60 }]);
});

test('picked lines follow corrections and names, and words that were edited out do not linger', async () => {
  const id = await addMeeting(owner);
  await change(id, at(await regenerate(id), 60), { due: '2025-04-01' });
  const { server } = shared;
  server.sql("update segments set text = replace(text, 'Northgate', 'the client') where recording_id = ?", id);
  server.sql("update segments set text = 'Struck out.' where recording_id = ? and start in (40, 60)", id);
  server.sql('update recordings set revision = revision + 1 where id = ?', id);
  await owner.patch(`/recordings/${id}/speakers/1`, { name: 'Thomas' });
  const notes = await settledNotes(owner, id);
  expect(notes.is_stale).toBe(true);
  expect(at(notes, 50)).toMatchObject({ text: expect.stringContaining('to the client by'), owner: 'Thomas' });
  expect(at(notes, 40)).toBeUndefined();
  expect(at(notes, 60).is_unsupported).toBe(true);
  expect(JSON.stringify(await actionsIn(owner, id))).not.toContain('Northgate');
});

test('A3 actions and passages come only from meetings that the caller may read', async () => {
  const id = await importMeeting(owner);
  const found = async () => (await guest.post('/ask', { question: 'Are we leasing the forklifts?' })).body;
  expect([await actionsIn(guest, id), (await found()).sources]).toEqual([[], []]);
  await share(id, 'viewer');
  expect(await actionsIn(guest, id)).toMatchObject([{ can_edit: false }, { can_edit: false }]);
  expect(await found()).toMatchObject({
    model: null,
    sources: expect.arrayContaining([expect.objectContaining({ start: 40 })]),
  });
  const [line] = await actionsIn(guest, id);
  const own = await addMeeting(guest, [['Guest', 'Hello.']]);
  expect((await guest.patch(linePath(own, line), { version: 0, is_done: true })).status).toBe(409);
  await owner.delete(`/recordings/${id}/shares/${guest.user.id}`);
  expect([await actionsIn(guest, id), (await found()).sources]).toEqual([[], []]);
});

test('a model’s lines must cite, live notes steer it only for their owner, and a failure loses nothing', async () => {
  const id = await addMeeting(owner);
  await owner.put(`/recordings/${id}/live-notes/${randomUUID()}`, { at: 5, text: 'Watch the costs' });
  await share(id, 'editor');
  const writing = (text) => (response) =>
    streamReply(response, {
      summary: [
        { text: 'Invented', cites: [99, 0, 1.5] },
        { text: 'Uncited' },
        7,
        { text: 'It is late.', cites: ['2'] },
      ],
      actions: [{ text, owner: 'Tom', due: '2025-02-30', cites: [6] }],
    });
  const chat = await useChat(owner, writing('Send the contract'));
  expect((await guest.get('/chat')).body).toEqual({ model: 'scribe', text_sent_to: chat.host });
  expect(await regenerate(id, owner, { use_model: false })).toMatchObject({ model: null });
  const notes = await regenerate(id);
  expect(notes).toMatchObject({
    model: 'scribe',
    lines: [{ start: 10 }, { start: 50, owner: 'Tom Okafor', due: null }],
  });
  expect(chat.requests.at(-1)).toMatchObject({
    url: '/v1/chat/completions',
    headers: { authorization: `Bearer ${CHAT_KEY}` },
  });

  await owner.delete(`${linePath(id, at(notes, 50))}?version=0`);
  chat.answer = writing('Get new terms over to Northgate');
  expect((await regenerate(id, guest)).lines).toMatchObject([{ text: 'It is late.' }]);
  expect(chat.seen.map(({ user_notes }) => user_notes)).toEqual([['Watch the costs'], []]);

  expect(await settledNotes(owner, await importMeeting(owner))).toMatchObject({ model: 'scribe' });

  chat.answer = (response) => sendJson(response, 400, { error: { message: `Bad racking for ${CHAT_KEY}` } });
  expect(await regenerate(id)).toMatchObject({
    error: expect.stringContaining('for [key]'),
    lines: [{ text: 'It is late.' }],
  });
  expect(await regenerate(await addMeeting(owner))).toMatchObject({ model: null, lines: { length: 6 } });
});

test('A3 answers cite real passages, are limited in number, and are withheld once a share is taken back', async () => {
  const id = await addMeeting(owner);
  await share(id, 'viewer');
  const reply = {
    answer: [
      { text: 'Leased.', cites: [5, 77] },
      { text: 'Invented.', cites: [77] },
    ],
  };
  const chat = await useChat(owner, (response) => streamReply(response, reply));
  const ask = (question = 'What about the forklifts?') => guest.post(`/recordings/${id}/ask`, { question });
  expect((await ask()).body).toMatchObject({
    statements: [{ text: 'Leased.', sources: [0] }],
    sources: [{ start: 40 }],
  });
  const matching = await guest.post(`/recordings/${id}/ask`, { question: 'Who books inspections?', use_model: false });
  expect(matching.body).toMatchObject({ model: null, statements: [], sources: [{ start: 60 }] });
  expect((await ask('x'.repeat(501))).status).toBe(400);

  const held = [];
  chat.answer = (response) => held.push(response);
  const waiting = [ask(), ask()];
  await vi.waitUntil(() => held.length === 2, { timeout: 10_000 });
  expect((await ask()).status).toBe(429);
  await owner.delete(`/recordings/${id}/shares/${guest.user.id}`);
  for (const response of held) streamReply(response, reply);
  expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual([404, 404]);
  expect(shared.server.sql('select * from open_questions')).toEqual([]);
});

test('L1 L2 the key, questions and transcripts are in no log, and the key is in no file or answer', async () => {
  await useChat(owner, (response) => sendJson(response, 400, { error: { message: `No forklifts for ${CHAT_KEY}` } }));
  const refusal = await owner.post(`/recordings/${await addMeeting(owner)}/ask`, { question: 'Which forklifts?' });
  expect(refusal.body.code).toBe('endpoint_failed');
  expect(shared.server.output).not.toMatch(new RegExp(`${CHAT_KEY}|forklifts|racking`));
  expect(shared.server.stores(CHAT_KEY)).toBe(false);
  expect([refusal.text, (await owner.get('/endpoints/chat')).text].join().includes(CHAT_KEY)).toBe(false);
});
