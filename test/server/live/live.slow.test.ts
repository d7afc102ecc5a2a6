import { randomBytes, randomUUID } from 'node:crypto';
import { afterEach, expect, test } from 'vitest';
import { readableEnd } from '../../../src/server/live/readable-end.ts';
import { deleteEveryMeeting, sharedServer } from '../../support/lifetimes.ts';
import { dialoguePcm, SECOND, sentencePcm, silence } from '../../support/spoken.ts';

const shared = sharedServer();
const sentence = sentencePcm();

async function said(id) {
  const { segments } = await shared.owner.transcript(id);
  return segments.map(({ speaker, text }) => `${speaker}: ${text}`).join('\n');
}

function finish(id, body) {
  return shared.owner.post(`/recordings/${id}/finish`, body);
}

afterEach(() => deleteEveryMeeting(shared.owner));

test('words appear during the meeting; after Stop the microphone is the user, and tracks are kept apart', async () => {
  const { server, owner } = shared;
  const tracks = {
    mic: Buffer.concat([sentence, silence(16)]),
    system: Buffer.concat([silence(4), await dialoguePcm()]),
  };
  const id = await owner.createRecording();
  for (let offset = 0; offset < 20 * SECOND; offset += 2 * SECOND) {
    for (const [track, pcm] of Object.entries(tracks))
      await owner.putPiece(id, offset, pcm.subarray(offset, offset + 2 * SECOND), track);
  }
  await expect.poll(() => said(id)).toMatch(/^owner: .*Monday morning.*\nOthers: .*budget.*kitchen/is);
  expect(await owner.recording(id)).toMatchObject({
    status: 'recording',
    source: 'live',
    duration: 20,
    audio_type: 'audio/wav',
  });
  const mix = Buffer.concat([sentence, tracks.system.subarray(4 * SECOND)]);
  const range = await owner.get(`/recordings/${id}/audio`, { range: `bytes=41-${44 + 6 * SECOND}` });
  expect(range.bytes.subarray(3).equals(mix.subarray(0, 6 * SECOND + 1))).toBe(true);

  const lengths = { mic: 20 * SECOND, system: 20 * SECOND };
  expect((await finish(id, { lengths: { mic: lengths.mic } })).body.detail).toContain('system');
  await finish(id, { lengths });
  expect(await owner.processed(id)).toMatchObject({
    status: 'ready',
    warning: null,
    takes_audio: false,
    has_audio: true,
  });
  expect(await said(id)).toMatch(/^owner: .*Monday morning.*\nSpeaker 2: .*budget.*\nSpeaker 3: .*kitchen/i);
  expect(await owner.search('kitchen')).toHaveLength(1);

  await expect.poll(() => server.files('audio').map((path) => path.includes('.opus'))).toEqual([true, true, true]);
  const copies = await Promise.all(
    ['', '?track=mic', '?track=system'].map((query) => owner.get(`/recordings/${id}/audio${query}`)),
  );
  expect(copies.map(({ headers }) => headers['content-type'])).toEqual(Array(3).fill('audio/ogg'));
  expect(copies[1].bytes.length).toBeLessThan(copies[2].bytes.length);
  expect((await finish(id, { lengths })).status).toBe(200);
  expect((await owner.putPiece(id, lengths.mic, silence(1), 'mic')).body.code).toBe('upload_finished');
});

test('a piece that comes after its stretch was read as silence is still transcribed, once', async () => {
  const { server, owner } = shared;
  const id = await owner.createRecording({ shared_microphone: true });
  await owner.putPiece(id, 40 * SECOND, sentence, 'mic');
  await expect.poll(() => said(id)).toMatch(/^Room: .*Monday morning/i);
  await expect.poll(() => server.sql('select position from checkpoints where recording_id = ?', id)).not.toEqual([]);
  const early = Buffer.concat([sentence, silence(36)]);
  const missing = [{ track: 'mic', start: 0, end: 40 * SECOND }];
  expect(await finish(id, { lengths: { mic: 44 * SECOND } })).toMatchObject({ status: 409, body: { missing } });

  await Promise.all([owner.putPiece(id, 0, early, 'mic'), owner.putPiece(id, 0, early, 'mic')]);
  expect((await owner.samples(id, 'mic')).equals(Buffer.concat([early, sentence]))).toBe(true);
  await finish(id, { lengths: { mic: 44 * SECOND } });
  await owner.processed(id);
  const { segments } = await owner.transcript(id);
  expect(segments.map(({ start, speaker }) => [Math.floor(start), speaker])).toEqual([
    [0, 'Speaker 1'],
    [40, 'Speaker 1'],
  ]);
});

test('a track that starts late, and a gap in one, leave the timeline right', async () => {
  const { owner } = shared;
  const id = await owner.createRecording();
  await owner.putPiece(id, 0, silence(2), 'mic');
  await owner.putPiece(id, 12 * SECOND, sentence, 'mic');
  await owner.putPiece(id, 6 * SECOND, sentence, 'system');
  const stop = { lengths: { mic: 16 * SECOND, system: 10 * SECOND }, starts: { system: 6 * SECOND } };
  expect((await finish(id, stop)).body.missing).toEqual([{ track: 'mic', start: 2 * SECOND, end: 12 * SECOND }]);
  await finish(id, { ...stop, allow_gaps: true });
  expect(await owner.processed(id)).toMatchObject({
    duration: 16,
    takes_audio: true,
    warning: expect.stringContaining('missing'),
  });
  const { segments } = await owner.transcript(id);
  expect(segments.map(({ start, speaker }) => [Math.floor(start), speaker])).toEqual([
    [6, 'Speaker 1'],
    [12, 'owner'],
  ]);
});

test('the server finishes an abandoned recording, and still takes late audio and a late Stop', async () => {
  const { server, owner } = shared;
  const id = await owner.createRecording();
  const abandon = () =>
    server.sql('update tracks set last_piece_at = last_piece_at - 300000 where recording_id = ?', id);
  await owner.putPiece(id, 0, sentence, 'mic');
  abandon();
  expect(await owner.processed(id)).toMatchObject({
    status: 'ready',
    warning: expect.stringContaining('never stopped'),
  });
  await owner.patch(`/recordings/${id}/speakers/0`, { name: 'Chair' });

  expect((await owner.putPiece(id, 4 * SECOND, sentence, 'mic')).status).toBe(200);
  expect((await owner.recording(id)).status).toBe('recording');
  abandon();
  await owner.processed(id);
  expect((await owner.samples(id, 'mic')).equals(Buffer.concat([sentence, sentence]))).toBe(true);
  await finish(id, { lengths: { mic: 8 * SECOND } });
  expect(await owner.processed(id)).toMatchObject({ duration: 8, warning: null, takes_audio: false });
  expect(await said(id)).toMatch(/^Chair: .*Monday.*Monday/is);
});

test('different bytes, absurd offsets and a file among live tracks are refused', async () => {
  const { owner } = shared;
  const id = await owner.createRecording();
  expect((await finish(id, { lengths: {} })).body.code).toBe('empty_file');
  await owner.putPiece(id, 0, silence(1), 'mic');
  expect((await owner.putPiece(id, SECOND - 100, randomBytes(200), 'mic')).body.code).toBe('piece_conflict');
  expect((await owner.putPiece(id, 12 * 3600 * SECOND, silence(1), 'mic')).body.detail).toContain('12 hours');
  expect((await owner.putPiece(id, 3 * 3600 * SECOND, silence(1), 'mic')).body.detail).toContain('2 hours ahead');
  expect((await finish(id, { lengths: { mic: 2 ** 40 }, allow_gaps: true })).status).toBe(413);
  for (const [offset, length] of [
    [SECOND + 1, 1],
    [SECOND, 3],
  ]) {
    expect((await owner.putPiece(id, offset, Buffer.alloc(length), 'mic')).body.detail).toContain('even');
  }
  expect((await owner.putPiece(id, 0, silence(1), 'file')).status).toBe(409);
  expect((await owner.samples(id, 'mic')).equals(silence(1))).toBe(true);
  await owner.delete(`/recordings/${id}`);
});

test('a recording that got no audio says so, and a late piece that fills a hole does not undo Stop', async () => {
  const { server, owner } = shared;
  const id = await owner.createRecording();
  server.sql('update jobs set leased_until = leased_until - 300000 where subject = ?', id);
  expect(await owner.processed(id)).toMatchObject({ status: 'failed', error_code: 'no_audio' });
  await owner.putPiece(id, 0, silence(1), 'mic');
  expect(await owner.recording(id)).toMatchObject({ status: 'recording', error: null });

  await finish(id, { lengths: { mic: 5 * SECOND }, allow_gaps: true });
  await owner.processed(id);
  await owner.putPiece(id, SECOND, sentence, 'mic');
  expect(await owner.processed(id)).toMatchObject({ status: 'ready', warning: null });
  expect(await said(id)).toMatch(/Monday/);
});

test('notes keep their moment, and sending one again changes it', async () => {
  const { owner } = shared;
  const path = `/recordings/${await owner.createRecording()}/live-notes`;
  const [first, second, dropped] = [randomUUID(), randomUUID(), randomUUID()];
  await owner.put(`${path}/${second}`, { at: 61.5, text: 'draft' });
  await owner.put(`${path}/${second}`, { at: 61.5, text: 'Ask about <b>' });
  await owner.put(`${path}/${first}`, { at: 2, text: 'Agenda' });
  await owner.put(`${path}/${dropped}`, { at: 3, text: 'Oops' });
  await owner.delete(`${path}/${dropped}`);
  expect((await owner.get(path)).body.items).toEqual([
    { id: first, at: 2, text: 'Agenda' },
    { id: second, at: 61.5, text: 'Ask about <b>' },
  ]);
});

const NOW = 100_000;
const track = (age, ...ranges) => ({
  length: ranges.at(-1)[1],
  last_piece_at: NOW - age,
  pieces: ranges.map(([start, end]) => ({ start, end, stored_at: NOW - age })),
});

test.for([
  ['waits for the track that is behind', [track(0, [0, 20]), track(900, [0, 10])], 10],
  ['goes on without a track that has stopped', [track(2000, [0, 20]), track(9000, [0, 10])], 20],
  ['waits for a track that is sending its backlog', [track(9000, [0, 90]), track(100, [0, 10])], 10],
  ['waits at a fresh hole', [track(100, [0, 10], [20, 30])], 10],
  ['passes an old hole', [track(2000, [0, 10], [20, 30])], 30],
])('reading %s', ([, tracks, end]) => {
  expect(readableEnd(0, tracks, NOW)).toBe(end);
});
