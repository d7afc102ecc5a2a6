import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { fixture } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { srtOf } from '../../support/subtitles.ts';

const shared = sharedServer();
const [DATED, SENTENCE] = [fixture('faults/dated.m4a'), fixture('sentence.wav')];
const NOISE = Buffer.alloc(5000, 1);
const VTT = 'WEBVTT\n\n00:00.000 --> 00:02.800\n<v Ana Lima>Marmalade comes first.';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest();
const digestOf = (small) => sha256(sha256(small)).toString('hex');
const lines = async (user, id) =>
  (await user.transcript(id)).segments.map(({ speaker, text }) => `${speaker}: ${text}`);

async function packed(user, id) {
  await expect.poll(async () => (await user.recording(id)).added_audio).not.toBe('packing');
  return user.recording(id);
}

test("metadata dates a meeting before its name does, but never over a user's date, and no audio is deleted for it", async () => {
  const user = await shared.owner.addUser();
  const { body } = await user.postFile('/recordings/import?time_zone=Asia/Tokyo', DATED, '2021-05-06 09-00-00.m4a');
  expect(body).toMatchObject({ held_at: '2021-05-06T00:00:00.000Z', date_source: 'name' });
  const id = await user.createRecording({ modified_at: '2022-01-02T03:04:05Z' });
  expect((await user.recording(id)).held_at).toBe('2022-01-02T03:04:05.000Z');
  await user.patch(`/recordings/${id}`, { held_at: '2019-01-01T00:00:00Z' });
  await user.putPiece(id, 0, DATED);
  await user.post(`/recordings/${id}/finish`, { lengths: { file: DATED.length } });
  expect(await user.processed(id)).toMatchObject({ held_at: '2019-01-01T00:00:00.000Z', duplicate_of: body.id });

  await user.put('/users/me/audio-rule', { days: 1 });
  expect(await user.processed(body.id)).toMatchObject({ held_at: '2025-03-04T10:15:00.000Z', has_audio: true });
  const page = async (query) => (await user.get(`/recordings?limit=1&${query}`)).body;
  const newest = await page('order=added');
  const pages = [await page(''), newest, await page(`order=added&cursor=${newest.next_cursor}`)];
  expect(pages.map(({ items }) => items[0].id)).toEqual([body.id, id, body.id]);
});

test.for([
  ['recording', NOISE],
  ['transcript', VTT],
])("A3 a %s that is already here is pointed out, among the caller's own meetings only", async ([, file]) => {
  const [user, other] = [await shared.owner.addUser(), await shared.owner.addUser()];
  const lookUp = async (client) =>
    (await client.post('/recordings/lookup', { file_digest: digestOf(file) })).body.recording;
  const refusing = () => user.postFile('/recordings/import?if_duplicate=refuse', file, 'renamed');
  const both = await Promise.all([refusing(), refusing()]);
  const [first, refused] = both.sort((a, b) => a.status - b.status).map(({ body }) => body);
  expect(refused).toMatchObject({ code: 'duplicate_file', duplicate_of: first.id });
  expect((await user.post('/recordings', { file_digest: digestOf(file), if_duplicate: 'refuse' })).status).toBe(409);
  const second = await user.importFile(file, 'again');
  expect(second).toMatchObject({ status: 201, body: { duplicate_of: first.id } });
  expect((await user.get('/recordings')).body.items.map(({ duplicate_of }) => duplicate_of)).toEqual([first.id, null]);

  await user.post(`/recordings/${second.body.id}/shares`, { username: other.user.username, role: 'editor' });
  expect([await lookUp(other), (await other.recording(second.body.id)).duplicate_of]).toEqual([null, null]);
  expect((await other.importFile(file, 'again')).body.duplicate_of).toBe(null);
  expect((await lookUp(user)).id).toBe(first.id);
  await user.delete(`/recordings/${first.id}`);
  await user.post(`/recordings/${second.body.id}/bin`);
  expect(await lookUp(user)).toBe(null);
});

test('audio joins a transcript without being transcribed, even after a bad file, and can be transcribed later', async () => {
  const user = await shared.owner.addUser();
  const { id } = (await user.importFile(VTT, 'GMT20240102-030405_Recording.transcript.vtt')).body;
  const path = `/recordings/${id}`;
  shared.server.sql('update recordings set created_at = 1 where id = ?', id);
  expect((await user.postFile(`${path}/audio`, VTT, 'a.m4a')).body.detail).toContain('not audio');
  await user.postFile(`${path}/audio`, NOISE, 'a.m4a');
  expect(await packed(user, id)).toMatchObject({ status: 'ready', added_audio: 'failed', error_code: 'not_media' });
  expect((await user.get(`${path}/tracks/file`)).body.ranges).toEqual([{ start: 0, end: NOISE.length }]);

  const begin = () => user.post(`${path}/added-audio`, { file_size: SENTENCE.length, file_digest: digestOf(SENTENCE) });
  await begin();
  await user.putPiece(id, 0, SENTENCE.subarray(0, 9000));
  await begin();
  await user.putPiece(id, 9000, SENTENCE.subarray(9000));
  expect((await user.post(`${path}/finish`, { lengths: { file: SENTENCE.length } })).status).toBe(200);
  expect(await packed(user, id)).toMatchObject({
    ...{ has_audio: true, is_text_only: false, added_audio: null, error: null, warning: null, model: null },
    held_at: '2024-01-02T03:04:05.000Z',
  });
  await user.put('/users/me/audio-rule', { days: 1 });
  expect((await user.get(`${path}/audio`)).text).toMatch(/^OggS/);
  expect(await lines(user, id)).toEqual(['Ana Lima: Marmalade comes first.']);
  expect((await begin()).status).toBe(409);

  await user.post(`${path}/reprocess`);
  expect(await user.processed(id)).toMatchObject({ is_transcript_imported: false, error: null });
  expect(await lines(user, id)).toEqual([expect.stringMatching(/^Ana Lima: .*Monday morning/i)]);

  expect((await user.postFile(`${path}/transcript`, VTT, 'a.vtt')).body.code).toBe('would_replace_edits');
  const { body } = await user.postFile(
    `${path}/transcript?replace=true`,
    srtOf(Array(9).fill('Ben: Quince.')),
    'a.srt',
  );
  expect(body).toMatchObject({ has_audio: true, model: null, warning: expect.stringContaining('may not belong') });
  expect([(await user.search('monday')).length, (await user.search('quince')).length > 0]).toEqual([0, true]);
  expect((await user.get('/people')).body.items.map(({ name }) => name)).toEqual(['Ben']);
});

test('a transcript joins audio that is waiting to be transcribed, or has been and is untouched', async () => {
  const user = await shared.owner.addUser();
  const [done, waiting] = [await user.processed(await user.upload(SENTENCE)), { id: await user.upload(DATED) }];
  for (const { id } of [waiting, done]) {
    expect((await user.postFile(`/recordings/${id}/transcript`, VTT, 'a.vtt')).status).toBe(200);
    expect(await packed(user, id)).toMatchObject({ status: 'ready', has_audio: true, model: null });
    expect(await lines(user, id)).toEqual(['Ana Lima: Marmalade comes first.']);
  }
  expect((await user.recording(waiting.id)).held_at).toBe('2025-03-04T10:15:00.000Z');
});

test('text that is uploaded in pieces becomes a transcript, or is refused and leaves nothing', async () => {
  const user = await shared.owner.addUser();
  await expect(user.upload(Buffer.from('Dear all, here are the minutes.'))).rejects.toThrow(/^400/);
  const large = await user.createRecording({ file_size: 2 ** 30 });
  expect((await user.putPiece(large, 0, Buffer.from('%PDF-1.7'.padEnd(5000)))).status).toBe(413);
  expect((await user.get('/recordings')).body.items).toEqual([]);

  const id = await user.upload(Buffer.from(VTT));
  const again = await user.post(`/recordings/${id}/finish`, { lengths: { file: VTT.length } });
  expect(again.body).toMatchObject({ status: 'ready', is_text_only: true, duration: 2.8 });
  await user.postFile(`/recordings/${id}/audio`, fixture('faults/crosstalk.wav'), 'a.wav');
  expect((await packed(user, id)).has_audio).toBe(true);
  // Its two parties are kept apart, for a later transcription.
  expect(
    shared.server.sql('select track from tracks where recording_id = ? and audio_key is not null', id),
  ).toHaveLength(1);
  expect(await lines(user, id)).toEqual(['Ana Lima: Marmalade comes first.']);
});

test('a transcript whose audio was deleted cannot be made again, so it is not replaced unasked', async () => {
  const user = await shared.owner.addUser();
  const { id } = await user.processed(await user.upload(SENTENCE));
  shared.server.sql('update recordings set created_at = 1 where id = ?', id);
  await user.put('/users/me/audio-rule', { days: 1 });
  await expect.poll(async () => (await user.recording(id)).has_audio).toBe(false);
  expect((await user.postFile(`/recordings/${id}/transcript`, VTT, 'a.vtt')).body.code).toBe('would_replace_edits');
});

test('of two files that are added to a transcript at once, one arrives whole', async () => {
  const user = await shared.owner.addUser();
  const { id } = (await user.importFile(VTT, 'a.vtt')).body;
  // Long enough for three pieces each, so that neither is through before the other begins.
  const add = (start) => user.postFile(`/recordings/${id}/audio`, Buffer.concat([start], 17 * 2 ** 20), 'a');
  const answers = await Promise.all([add(SENTENCE), add(DATED)]);
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
  expect((await user.recording(id)).added_audio).not.toBe('uploading');
});

test("a time in the audio's name counts for more than a day in its transcript's", async () => {
  const user = await shared.owner.addUser();
  const { id } = (await user.importFile(VTT, 'Plan for 2024-12-01.vtt')).body;
  const heldAt = async (file_name) => (await user.post(`/recordings/${id}/added-audio`, { file_name })).body.held_at;
  expect(await heldAt('Copy of 2025-01-01.mp4')).toBe('2024-12-01T12:00:00.000Z');
  expect(await heldAt('Plan for 2024-12-01-20241104_101500-Meeting Recording.mp4')).toBe('2024-11-04T10:15:00.000Z');
});

test('text that is sent over the start of an upload is refused, and the upload stays', async () => {
  const user = await shared.owner.addUser();
  const id = await user.createRecording({ file_size: 2 ** 30 });
  await user.putPiece(id, 0, NOISE);
  expect((await user.putPiece(id, 0, Buffer.from('%PDF-1.7'.padEnd(5000)))).body.code).toBe('piece_conflict');
  expect((await user.get(`/recordings/${id}/tracks/file`)).body.ranges).toEqual([{ start: 0, end: NOISE.length }]);
});

test('a recording from before digests is still known once it has been given a transcript', async () => {
  const user = await shared.owner.addUser();
  const { id } = (await user.importFile(SENTENCE, 'a.wav')).body;
  await user.postFile(`/recordings/${id}/transcript`, VTT, 'a.vtt');
  await packed(user, id);
  shared.server.sql('update recordings set file_digest = null, file_size = ? where id = ?', SENTENCE.length, id);
  const file = { file_digest: digestOf(SENTENCE), file_name: 'a.wav', file_size: SENTENCE.length };
  expect((await user.post('/recordings/lookup', file)).body.recording?.id).toBe(id);
});
