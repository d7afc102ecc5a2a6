import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { configuredBlobStore } from '../../../src/server/platform/blob-store.ts';
import { readDataKey } from '../../../src/server/platform/data-key.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { fixture } from '../../support/client.ts';
import { startServer } from '../../support/server.ts';
import { srtOf } from '../../support/subtitles.ts';
import { unzip } from '../../support/unzip.ts';

const shared = {};
beforeAll(async () => {
  shared.server = await startServer();
  shared.owner = await shared.server.setUp();
});
afterAll(() => shared.server?.stop());

test('a transcript is known by its content, and is a finished meeting that search finds', async () => {
  const { owner } = shared;
  const { status, body } = await owner.importFile(fixture('zoom.vtt'), 'Weekly.txt');
  expect(status).toBe(201);
  expect(body).toMatchObject({ title: 'Weekly', status: 'ready', is_text_only: true, takes_audio: false, model: null });
  expect(body.speakers[1]).toMatchObject({
    name: 'José García (he/him)',
    talk_seconds: 3.5,
    person_id: expect.any(String),
  });
  expect(JSON.stringify(await owner.search('budget'))).toContain(body.id);
});

test('a crowd keeps clear of the ids of live speakers', async () => {
  const lines = Array.from({ length: 45 }, (_, index) => `Guest ${index}: Hello.`);
  const { body } = await shared.owner.importFile(srtOf(lines), 'crowd.srt');
  expect(body.speakers.map(({ id }) => id).slice(39, 42)).toEqual([39, 42, 43]);
  const { segments } = await shared.owner.transcript(body.id);
  expect(segments.map(({ speaker, text }) => `${speaker}: ${text}`)).toEqual(lines);
});

test('a guessed encoding is owned up to', async () => {
  const { body } = await shared.owner.importFile(Buffer.from(srtOf(['The café is open.']), 'latin1'), 'old.srt');
  expect(body.warning).toContain('windows-1252');
});

test.for([
  ['', 400, 'empty'],
  ['Dear all, here are the minutes.', 400, 'no timed text'],
  ['WEBVTT\n\n00:01.000 --> later\nHi', 400, 'line 3'],
  [`WEBVTT\n${' '.repeat(10 * 1024 ** 2)}`, 413, '10 MiB'],
])('bad file %# is refused, and leaves no meeting', async ([content, status, detail]) => {
  const response = await shared.owner.importFile(content, 'bad.vtt');
  expect(response).toMatchObject({ status, body: { detail: expect.stringContaining(detail) } });
  expect(shared.server.sql("select id from recordings where title = 'bad'")).toEqual([]);
});

test('DOCX has the title, local date and text; Markdown and JSON have notes only when asked', async () => {
  const { owner } = shared;
  const { id } = (
    await owner.importFile(srtOf(['Ana: 会议 &lt;w:p&gt; \uffff🌹', 'Ben: I will send the plan by Friday.']), 'a.srt')
  ).body;
  await owner.patch(`/recordings/${id}`, { title: 'R&D <1>', held_at: '2026-03-01T23:30:00Z' });
  const exported = (query) => owner.get(`/recordings/${id}/export?${query}`);
  const xml = (await unzip((await exported('format=docx&time_zone=Asia/Tokyo')).bytes))['word/document.xml'].toString();
  for (const text of ['R&amp;D &lt;1&gt;', '2 March 2026', '会议 &lt;w:p&gt; 🌹']) expect(xml).toContain(text);
  expect((await exported('format=docx&time_zone=Moon')).status).toBe(400);

  await expect
    .poll(async () => (await exported('format=md&notes=true')).text)
    .toMatch(/## Action items\n\n- \[ \] .*plan/);
  expect((await exported('format=md')).text).not.toContain('##');
  expect((await exported('format=json')).body).toEqual(await owner.transcript(id));
});

test('the archive holds all your own meetings and nothing else, under safe names', async () => {
  const { owner, server } = shared;
  const user = await owner.addUser();
  const ids = [];
  for (const title of ['../Plan: A', '../PLAN: a', 'Binned']) {
    const { id } = (await user.importFile(fixture('teams.vtt'), 'a.vtt')).body;
    await user.patch(`/recordings/${id}`, { title, tags: ['q3'], held_at: `2026-03-01T0${ids.length}:00:00Z` });
    ids.push(id);
  }
  await user.put(`/recordings/${ids[0]}/live-notes/${randomUUID()}`, { at: 1, text: 'Ask about costs' });
  server.sql(`update recordings set binned_at = ${Date.now()} where id = '${ids[2]}'`);
  const audio = fixture('dialogue.opus');
  server.sql(
    `update recordings set is_text_only = 0, audio_key = 'kept', audio_size = ${audio.length} where id = '${ids[1]}'`,
  );
  const settings = parseSettings({ ...server.settings, SUBROSA_PORT: undefined });
  const blobs = await configuredBlobStore(settings, readDataKey(settings));
  await blobs.write('kept', (append) => append(audio));
  const audited = () => server.sql("select detail from audit_events where action = 'all_meetings_exported'");

  expect((await user.send('HEAD', '/users/me/export')).status).toBe(200);
  expect(audited()).toEqual([]);
  const files = await unzip((await user.get('/users/me/export?audio=true')).bytes);
  expect(audited()).toEqual([{ detail: 'with audio' }]);
  const [first, second] = ['2026-03-01 .._Plan_ A', '2026-03-01 .._PLAN_ a (2)'];
  const texts = [first, second].flatMap((folder) =>
    ['meeting.json', 'transcript.json', 'transcript.md'].map((name) => `${folder}/${name}`),
  );
  expect(Object.keys(files)).toEqual([...texts, `${second}/audio.opus`]);
  expect(files[`${second}/audio.opus`].equals(audio)).toBe(true);
  expect(JSON.parse(files[texts[0]])).toMatchObject({
    title: '../Plan: A',
    tags: ['q3'],
    live_notes: [{ text: 'Ask about costs' }],
  });
  expect(JSON.parse(files[texts[1]])).toEqual(await user.transcript(ids[0]));
  expect(Object.keys(await unzip((await user.get('/users/me/export')).bytes))).toEqual(texts);

  writeFileSync(
    server.files('audio').find((path) => path.includes('kept')),
    'cut short',
  );
  await expect(user.get('/users/me/export?audio=true')).rejects.toThrow();
  expect(await user.status()).toBe(200);
});
