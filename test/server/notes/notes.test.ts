import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test, vi } from 'vitest';
import { MAX_GUIDANCE_LENGTH, MAX_TEMPLATES } from '../../../src/protocol/limits.ts';
import {
  addMeeting,
  CHAT_KEY,
  importMeeting,
  OVERVIEW,
  settledNotes,
  streamReply,
  useChat,
} from '../../support/chat.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { THREE_SUBJECTS } from '../../support/long-meeting.ts';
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

async function rewrite(id, edit) {
  const { segments } = await owner.transcript(id);
  const edits = segments
    .filter(({ text }) => edit(text) !== text)
    .map((segment) => ({ before: [segment], after: [{ ...segment, text: edit(segment.text) }] }));
  expect((await owner.post(`/recordings/${id}/corrections`, { edits })).status).toBe(200);
}

test('a tidied line stays supported when it is ticked, and follows a correction tidily', async () => {
  const id = await importMeeting(owner, [
    ['Tom', "Um, I'll send the, uh, revised contract to Northgate by Wednesday."],
  ]);
  const [line] = (await settledNotes(owner, id)).lines;
  const text = "I'll send the revised contract to Northgate by Wednesday.";
  expect((await change(id, line, { is_done: true })).body.lines).toMatchObject([{ text, is_unsupported: false }]);
  await rewrite(id, (said) => said.replace('Northgate', 'the client'));
  expect((await settledNotes(owner, id)).lines).toMatchObject([{ text: text.replace('Northgate', 'the client') }]);
});

test('a suggestion is no line until it is accepted, a verdict can be undone, and neither comes back', async () => {
  const id = await addMeeting(owner);
  const first = await regenerate(id);
  shared.server.sql('update note_lines set is_suggestion = 1 where recording_id = ? and start in (50, 60)', id);
  const judge = (start, state) => owner.put(`/recordings/${id}/notes/suggestions/${at(first, start).id}`, { state });
  const asLines = async () =>
    JSON.stringify([
      { ...(await settledNotes(owner, id)), suggestions: null },
      await actionsIn(owner, id),
      (await owner.get(`/recordings/${id}/export?format=json&notes=true`)).body.notes,
    ]);
  expect((await settledNotes(owner, id)).suggestions).toMatchObject([{ start: 50 }, { start: 60 }]);
  expect(await asLines()).not.toMatch(/revised contract|book the fire/);
  expect((await judge(40, 'open')).status).toBe(409);

  for (const state of ['accepted', 'dismissed']) {
    expect((await judge(50, state)).body.suggestions).toMatchObject([{ start: 60 }]);
    const undone = (await judge(50, 'open')).body;
    expect([at(undone, 50), undone.suggestions[0].text]).toEqual([undefined, at(first, 50).text]);
  }
  await judge(50, 'accepted');
  await judge(60, 'dismissed');
  const again = await regenerate(id);
  expect([...again.lines, ...again.suggestions].filter(({ start }) => start === 50 || start === 60)).toMatchObject([
    { id: at(first, 50).id },
  ]);
  expect(await actionsIn(owner, id)).toMatchObject([{ start: 50 }]);
  expect(again.follow_up).toContain('by Wednesday. (Tom Okafor, due 2025-03-05)');
});

test('chapters, a gist and a title come without a model, and lose the words that are edited out', async () => {
  const id = await importMeeting(owner, THREE_SUBJECTS, 'audio123');
  const { chapters } = await settledNotes(owner, id);
  expect(chapters).toContainEqual({ start: expect.any(Number), title: expect.stringMatching(/payroll|night/i) });
  expect(await owner.recording(id)).toMatchObject({ gist: expect.any(String), suggested_title: expect.any(String) });
  const exported = async (query) => (await owner.get(`/recordings/${id}/export?format=md&notes=true${query}`)).text;
  expect(await exported('')).not.toContain('## Chapters');
  expect(await exported('&chapters=true')).toContain(`## Chapters\n\n- ${chapters[0].title} (0:00)`);
  await share(id, 'viewer');
  expect(await guest.recording(id)).toMatchObject({ gist: expect.any(String), suggested_title: null });

  const everything = async () =>
    JSON.stringify([await owner.recording(id), (await owner.get(`/recordings/${id}/notes`)).body]);
  await rewrite(id, (text) => text.replace(/payroll|night|loading/gi, 'other'));
  expect(await everything()).not.toMatch(/payroll|night|loading/i);
  expect((await settledNotes(owner, id)).chapters.length).toBeGreaterThan(1);
  expect((await owner.patch(`/recordings/${id}`, { title: 'Site matters' })).body.suggested_title).toBeNull();
});

test('a model’s gist, title and message outlast other corrections, but not one of their words or lines', async () => {
  const chat = await useChat(owner, (response) => streamReply(response, { summary: [{ text: 'Late.', cites: [2] }] }));
  const id = await importMeeting(owner, undefined, '2025-03-03 10.00.00');
  await rewrite(id, (text) => text.replace('mezzanine', 'gallery'));
  const notes = await settledNotes(owner, id);
  expect(notes.follow_up).toBe(OVERVIEW.follow_up);
  expect(await owner.recording(id)).toMatchObject({ gist: OVERVIEW.gist, suggested_title: OVERVIEW.title });
  await rewrite(id, (text) => text.replace('forklifts', 'cranes'));
  expect(JSON.stringify(await owner.recording(id))).not.toContain('forklifts');
  await expect
    .poll(() => shared.server.sql('select chapters from notes where recording_id = ?', id))
    .toEqual([{ chapters: '[]' }]);
  expect((await change(id, notes.lines[0], { text: 'On time.' })).body.follow_up).toContain('Summary:\n- On time.');
  expect(chat.seen).toHaveLength(1);

  // A correction that is made while the model writes.
  const held = new Promise((resolve) => {
    chat.overview = resolve;
  });
  await owner.post(`/recordings/${id}/notes`);
  const response = await held;
  await rewrite(id, (text) => text.replace('racking', 'shelving'));
  streamReply(response, OVERVIEW);
  await settledNotes(owner, id);
  expect(JSON.stringify(await owner.recording(id))).not.toMatch(/racking/i);

  chat.overview = (response) => streamReply(response, OVERVIEW);
  expect((await regenerate(id)).follow_up).toContain('On time.');
});

test('what a model took from the owner’s own notes leaves the gist when its line is removed', async () => {
  await useChat(owner, (response) => streamReply(response, { summary: [{ text: 'Forklifts leased.', cites: [5] }] }));
  const id = await addMeeting(owner);
  shared.server.sql("update recordings set source = 'live', is_sealed = 1 where id = ?", id);
  const [line] = (await regenerate(id)).lines;
  expect((await owner.recording(id)).gist).toBe(OVERVIEW.gist);
  await change(id, line, { text: `${line.text} Soon.` });
  expect((await owner.delete(`${linePath(id, line)}?version=1`)).body.follow_up).toBeNull();
  expect((await owner.recording(id)).gist).not.toBe(OVERVIEW.gist);
  await regenerate(id);
  expect((await owner.recording(id)).gist).not.toBe(OVERVIEW.gist);
});

test('when a model fails midway its parts stay, and the rest is picked or is what it wrote before', async () => {
  const id = await addMeeting(owner, [
    ...THREE_SUBJECTS,
    ['Tom Okafor', "I'll send the revised contract to Northgate by Wednesday."],
  ]);
  const chat = await useChat(owner, undefined);
  function run(word, partsBeforeFailure) {
    let part = 0;
    chat.answer = (response) => {
      if (part === partsBeforeFailure) return sendJson(response, 400, { error: { message: 'Out of memory' } });
      streamReply(response, { summary: [{ text: `${word} ${++part}`, cites: [1] }] });
    };
    return regenerate(id);
  }
  const partly = await run('First', 1);
  expect(partly.error).toMatch(/Out of memory.*only up to \d+:\d\d.*picked from the transcript/);
  expect(partly.lines[0]).toMatchObject({ text: 'First 1', origin: 'model' });
  expect(partly.lines.at(-1)).toMatchObject({ kind: 'action', origin: 'picked' });
  const whole = await run('Second', Infinity);
  expect([whole.error, whole.lines[1].text]).toEqual([null, 'Second 2']);
  const mixed = await run('Third', 1);
  expect(mixed.error).toContain('its earlier ones');
  expect(mixed.lines).toMatchObject([{ text: 'Third 1' }, ...whole.lines.slice(1)]);
});

test('A3 a template is its author’s alone, and defaults apply until a meeting has a choice of its own', async () => {
  const author = await owner.addUser();
  const secret = { name: 'Deals', guidance: 'Watch for the takeover.' };
  const template = (await author.post('/note-templates', secret)).body;
  const path = `/note-templates/${template.id}`;
  await author.patch('/users/me/note-style', { template_id: template.id, language: 'de' });
  const chat = await useChat(owner, (response) => streamReply(response, { summary: [{ text: 'Spät.', cites: [2] }] }));
  const id = await importMeeting(author);
  expect(String(chat.requests.at(-1).body)).toContain('Write in German');
  await author.post(`/recordings/${id}/shares`, { username: guest.user.username, role: 'editor' });

  const refusals = [
    await guest.put(path, secret),
    await guest.delete(path),
    await guest.post(`/recordings/${id}/notes`, { template_id: template.id }),
    await guest.patch('/users/me/note-style', { template_id: template.id }),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([404, 404, 400, 400]);
  expect((await guest.get('/note-templates')).text).not.toContain('takeover');
  expect((await regenerate(id, guest)).style).toEqual({ template_id: 'general', language: 'de' });
  await regenerate(id, guest, { template_id: 'lecture', language: null });
  expect((await regenerate(id, author)).style).toEqual({ template_id: 'lecture', language: null });
  const lecture = expect.stringContaining('teaches');
  expect(chat.seen.map(({ guidance }) => guidance)).toEqual([secret.guidance, undefined, lecture, lecture]);

  const add = async (name, guidance = 'Any.') => (await author.post('/note-templates', { name, guidance })).status;
  expect([await add('deals'), await add('Long', 'x'.repeat(MAX_GUIDANCE_LENGTH + 1))]).toEqual([400, 400]);
  for (let count = 1; count < MAX_TEMPLATES; count++) expect(await add(`Number ${count}`)).toBe(200);
  expect(await add('One more')).toBe(400);
  await author.delete(path);
  expect((await author.get('/users/me/note-style')).body).toEqual({ template_id: 'general', language: 'de' });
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
