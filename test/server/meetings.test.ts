import { parse } from 'content-disposition';
import fc from 'fast-check';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../src/package-files.ts';
import { fixture } from '../support/client.ts';
import { sharedServer } from '../support/lifetimes.ts';
import { ON_POSTGRES } from '../support/server.ts';

const shared = sharedServer();
const TITLE = 'Созвон 会议 (1)';
let owner;
let meeting;

beforeAll(async () => {
  ({ owner } = shared);
  meeting = await owner.processed((await owner.importFile(fixture('dialogue.opus'), `${TITLE}.M4A`)).body.id);
});

test('an import becomes the transcript that the command prints', async () => {
  expect(meeting).toMatchObject({ title: TITLE, status: 'ready', error: null, warning: null, has_audio: true });
  expect(meeting.duration).toBeCloseTo(15.22, 1);
  const transcript = await owner.transcript(meeting.id);
  const speakerOf = (word) => transcript.segments.find(({ text }) => text.includes(word)).speaker;
  expect(['budget', 'kitchen', 'Friday'].map(speakerOf)).toEqual(['Speaker 1', 'Speaker 2', 'Speaker 1']);
  const file = packagePath('test', 'fixtures', 'dialogue.opus');
  expect(JSON.parse((await shared.server.command(['transcribe', file, '--format', 'json'])).stdout)).toEqual(
    transcript,
  );
});

test('only the Opus copy is kept, and it is served in ranges', async () => {
  await expect.poll(() => shared.server.files('audio').map((path) => path.includes('.opus'))).toEqual([true]);
  const get = (range) => owner.get(`/recordings/${meeting.id}/audio`, { range });
  const { bytes, headers } = await get(undefined);
  expect([bytes.toString('latin1', 0, 4), headers['content-type']]).toEqual(['OggS', 'audio/ogg']);
  expect(await get('bytes=100-199')).toMatchObject({
    status: 206,
    bytes: bytes.subarray(100, 200),
    headers: { 'content-range': `bytes 100-199/${bytes.length}` },
  });
  expect((await get('bytes=-10')).bytes).toEqual(bytes.subarray(-10));
  expect((await get(`bytes=${bytes.length}-`)).status).toBe(416);
});

test.for(['txt', 'md', 'srt', 'vtt', 'json'])(
  'the %s export has the words, a new name and the title',
  async (format) => {
    onTestFinished(() => owner.patch(`/recordings/${meeting.id}/speakers/1`, { name: null }));
    await owner.patch(`/recordings/${meeting.id}/speakers/1`, { name: `Zoë ${format}` });
    const { text, headers } = await owner.get(`/recordings/${meeting.id}/export?format=${format}`);
    expect(text).toMatch(new RegExp(`Zoë ${format}[^]*kitchen`));
    expect(parse(headers['content-disposition'])).toMatchObject({
      type: 'attachment',
      parameters: { filename: `${TITLE}.${format}` },
    });
  },
);

test('search lands on the moment and marks the match', async () => {
  const [hit, ...others] = await owner.search('KITCH');
  expect(others).toEqual([]);
  expect(hit).toMatchObject({ recording_id: meeting.id, title: TITLE, speaker_id: 1 });
  expect(Math.abs(hit.start - 3.7)).toBeLessThan(0.5);
  expect(hit.highlights.map(({ start, end }) => hit.text.slice(start, end))).toEqual(['kitchen']);
});

test.for([
  ['office kitchen', 1],
  ['"new kitchen"', 1],
  ['"kitchen new"', 0],
  ['kitchen OR budget', 0],
  ['kitchen"', 1],
  ['-kítchen*', 1],
  ['созвон', 1],
  ['会议', 1],
  ['议会', 0],
  ['', 0],
])('a search for %s finds %i', async ([query, count]) => {
  expect(await owner.search(query)).toHaveLength(count);
});

test('no query is an error', async () => {
  const part = fc.oneof(
    fc.constantFrom(...'"\'*^():-+{}%_\\\0 ', 'NEAR(', ' AND ', 'words:'),
    fc.string({ unit: 'grapheme', maxLength: 4 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(part, { maxLength: 8 }), async (parts) => {
      expect(await owner.search(parts.join(''))).toBeInstanceOf(Array);
    }),
    { seed: 1, numRuns: 80 },
  );
});

test('a title stays text in the download header, and search follows it', async () => {
  onTestFinished(() => owner.patch(`/recordings/${meeting.id}`, { title: TITLE }));
  const title = '../a"; b\r\nSet-Cookie: x=1';
  await owner.patch(`/recordings/${meeting.id}`, { title });
  const { headers } = await owner.get(`/recordings/${meeting.id}/export?format=txt`);
  expect(headers['set-cookie']).toBeUndefined();
  expect(parse(headers['content-disposition']).parameters.filename).toBe('__a_; b Set-Cookie_ x=1.txt');
  expect([(await owner.search('созвон')).length, (await owner.search('cookie')).length]).toEqual([0, 1]);
});

test('the list comes in pages, newest first', async () => {
  const user = await owner.addUser();
  for (const title of ['a', 'b', 'c']) await user.createRecording({ title });
  const first = (await user.get('/recordings?limit=2')).body;
  const second = (await user.get(`/recordings?limit=2&cursor=${first.next_cursor}`)).body;
  expect([first, second].map(({ items }) => items.map(({ title }) => title))).toEqual([['c', 'b'], ['a']]);
  expect(second.next_cursor).toBeNull();
});

test('deleting removes the audio, the text and the index entries', async () => {
  const { server } = shared;
  const { id } = await owner.processed(await owner.upload(fixture('sentence.wav')));
  const indexed = ON_POSTGRES ? "search_entries where search_vector(words) @@ 'monday'" : "search_index('monday')";
  await expect.poll(() => server.sql(`select 1 from ${indexed}`)).toHaveLength(1);

  await owner.delete(`/recordings/${id}`);
  expect((await owner.get(`/recordings/${id}`)).status).toBe(404);
  const [{ storage_key: kept }] = server.sql('select storage_key from recordings where id = ?', meeting.id);
  await expect.poll(() => server.files('audio').filter((path) => !path.includes(kept))).toEqual([]);
  expect(server.sql('select * from segments where recording_id <> ?', meeting.id)).toEqual([]);
  expect(server.sql(`select 1 from ${indexed}`)).toEqual([]);
});
