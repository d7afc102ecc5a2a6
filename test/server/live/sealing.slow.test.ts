import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Spool } from '../../../src/companion/spool/spool.ts';
import { Uploader } from '../../../src/companion/spool/uploader.ts';
import { SpoolWriter } from '../../../src/companion/spool/writer.ts';
import { createLogger } from '../../../src/logging/logger.ts';
import { toSamples } from '../../../src/server/audio/pcm.ts';
import { sealQuietMeetings } from '../../../src/server/live/seal.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { openServices } from '../../../src/server/services.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { temporaryFolder } from '../../support/server.ts';
import { SECOND, sentencePcm, silence } from '../../support/spoken.ts';

const DAY_MS = 24 * 3600 * 1000;
const RELEASED_WARNING =
  'This recording was never stopped, so the server finished it. Audio that comes late is still added.';
const shared = sharedServer();
const sentence = sentencePcm();
const log = createLogger('silent');

function age(id, days) {
  shared.server.sql(
    'update tracks set last_piece_at = ? where recording_id = ?',
    Math.round(Date.now() - days * DAY_MS),
    id,
  );
}

async function abandoned(days, id) {
  id ??= await shared.owner.createRecording();
  await shared.owner.putPiece(id, 0, sentence, 'mic');
  age(id, days);
  expect((await shared.owner.processed(id)).warning).toContain('still added');
  return id;
}

/** Lends the sweep of another worker of the same installation. */
async function otherWorker() {
  const settings = parseSettings({ ...shared.server.settings, SUBROSA_PORT: undefined });
  const services = await openServices(settings, log, 'worker');
  onTestFinished(() => services.db.destroy());
  return (changes = services.changes) => sealQuietMeetings({ ...services, changes });
}

function rowOf(id) {
  return shared.server.sql('select * from recordings where id = ?', id)[0];
}

function filesOf(id) {
  const { storage_key } = rowOf(id);
  return shared.server.files('audio').filter((path) => path.includes(storage_key));
}

function compacted(id, copies = 1) {
  return expect.poll(() => filesOf(id).map((path) => path.includes('.opus'))).toEqual(Array(copies).fill(true));
}

async function said(id) {
  return (await shared.owner.transcript(id)).segments.map(({ start, text }) => `${Math.floor(start)} ${text}`);
}

test('after seven days without audio, abandoned, gapped and binned meetings are sealed and compacted', {
  timeout: 300_000,
}, async () => {
  const { server, owner } = shared;
  const [old, binned, recent] = await Promise.all([abandoned(7.1), abandoned(30), abandoned(6.9)]);
  server.sql('update recordings set warning = ? where id = ?', RELEASED_WARNING, old);
  server.sql('update recordings set binned_at = 1 where id = ?', binned);
  const gapped = await owner.createRecording();
  await owner.putPiece(gapped, 0, sentence, 'mic');
  await owner.putPiece(gapped, 18 * SECOND, sentence, 'system');
  await owner.post(`/recordings/${gapped}/finish`, { lengths: { system: 22 * SECOND }, allow_gaps: true });
  await owner.processed(gapped);
  age(gapped, 8);
  const before = await said(gapped);

  await server.restart();
  await Promise.all([compacted(old), compacted(binned), compacted(gapped, 3)]);
  expect(await owner.recording(old)).toMatchObject({
    status: 'ready',
    takes_audio: false,
    audio_type: 'audio/ogg',
    warning: expect.stringMatching(/never stopped.*as a new meeting\.$/),
  });
  expect(await owner.recording(gapped)).toMatchObject({ duration: 22, warning: expect.stringContaining('missing') });
  expect(await said(gapped)).toEqual(before);
  expect(server.sql('select position from checkpoints where recording_id = ?', gapped)).toEqual([]);
  expect(await owner.recording(recent)).toMatchObject({ takes_audio: true, audio_type: 'audio/wav' });

  // The copies have each track's speech, at its time.
  await owner.post(`/recordings/${gapped}/reprocess`);
  await owner.processed(gapped);
  expect(await said(gapped)).toEqual([expect.stringMatching(/^0 .*Monday/), expect.stringMatching(/^18 .*Monday/)]);
});

test('a failed meeting is compacted too, and Retry works from its copy', async () => {
  const { server, owner } = shared;
  const id = await abandoned(8);
  server.sql("update recordings set status = 'failed', model = null, error_code = 'worker_crashed' where id = ?", id);
  server.sql('delete from segments where recording_id = ?', id);
  await (await otherWorker())();
  await compacted(id);
  await owner.post(`/recordings/${id}/retry`);
  expect(await owner.processed(id)).toMatchObject({ status: 'ready', duration: 4 });
  expect(await said(id)).toEqual([expect.stringContaining('Monday')]);
});

test('the samples stay while a retry reads them', async () => {
  const { server } = shared;
  const id = await abandoned(1);
  server.sql("update recordings set status = 'processing', is_sealed = 1 where id = ?", id);
  server.sql("insert into jobs (kind, subject) values ('compact-live', ?)", id);
  await expect.poll(() => server.sql('select kind from jobs where subject = ?', id)).toEqual([]);
  expect((await shared.owner.samples(id, 'mic')).equals(sentence)).toBe(true);
});

test('a piece that races the sealing is either kept in the meeting or refused', async () => {
  const { owner } = shared;
  const ids = await Promise.all(Array.from({ length: 4 }, () => abandoned(1)));
  const sweep = await otherWorker();
  for (const id of ids) age(id, 8);
  const [answers] = await Promise.all([
    Promise.all(ids.map((id) => owner.putPiece(id, 4 * SECOND, silence(1), 'mic'))),
    sweep(),
    sweep(),
  ]);
  for (const [index, id] of ids.entries()) {
    const { takes_audio, duration } = await owner.recording(id);
    expect([
      [200, true, 5],
      [409, false, 4],
    ]).toContainEqual([answers[index].status, takes_audio, duration]);
  }
});

test('a meeting that gets audio after the sweep has listed it stays open', async () => {
  const ids = await Promise.all([abandoned(1), abandoned(1)]);
  const sweep = await otherWorker();
  for (const id of ids) age(id, 8);
  // As soon as one of them is sealed, the other has audio.
  await sweep({ announce: (sealed) => ids.includes(sealed.id) && age(ids[1 - ids.indexOf(sealed.id)], 0) });
  expect(ids.map((id) => Number(rowOf(id).is_sealed)).sort()).toEqual([0, 1]);
});

test('a late piece is refused as finished, and a late Stop ends well whatever its lengths', async () => {
  const { owner } = shared;
  const id = await abandoned(8);
  await (await otherWorker())();
  await compacted(id);
  expect((await owner.putPiece(id, 4 * SECOND, sentence, 'mic')).body.code).toBe('upload_finished');
  // A browser asks again with `allow_gaps` after a conflict, and would repeat that until it succeeded.
  const stop = { lengths: { mic: 5 * SECOND, system: 5 * SECOND } };
  expect((await owner.post(`/recordings/${id}/finish`, stop)).body.code).toBe('conflict');
  expect(await owner.post(`/recordings/${id}/finish`, { ...stop, allow_gaps: true })).toMatchObject({
    status: 200,
    body: { status: 'ready', duration: 4, audio_type: 'audio/ogg' },
  });
});

test('a Companion that comes back after the sealing sends what it held as a new meeting', async () => {
  const { server, owner } = shared;
  const folder = temporaryFolder();
  const spool = await Spool.open(folder, log);
  const uploader = new Uploader(spool, log);
  onTestFinished(() => uploader.close().then(() => rmSync(folder, { recursive: true, force: true })));
  const destination = { origin: server.origin, userId: owner.user.id };
  const channel = { destination, send: (method, path, body) => owner.send(method, path, body) };
  const recording = await spool.add({ destination, title: 'Held for long', sharedMicrophone: false });
  const id = recording.manifest.meetingId;
  const writer = new SpoolWriter(recording, () => uploader.wake());
  async function record(phase) {
    writer.append({ mic: toSamples(sentence), system: toSamples(silence(4)) });
    await writer.settle(phase);
  }

  uploader.switchTo(channel);
  await record('resting');
  await expect.poll(() => recording.unsentSeconds).toBe(0);
  uploader.switchTo(null);
  await record('ended');
  await abandoned(8, id);
  await (await otherWorker())();
  await compacted(id, 3);

  uploader.switchTo(channel);
  await expect.poll(() => readdirSync(folder)).toEqual([]);
  const followOn = await owner.processed(recording.manifest.meetingId);
  expect(followOn).toMatchObject({ id: expect.not.stringMatching(id), title: 'Held for long', duration: 4 });
  expect(await said(followOn.id)).toEqual([expect.stringContaining('Monday')]);
});

test('a meeting with a damaged piece keeps its other pieces, and is not tried for ever', async () => {
  const { server, owner } = shared;
  const id = await owner.createRecording();
  await owner.putPiece(id, 0, silence(4), 'system');
  await abandoned(8, id);
  const pieces = filesOf(id);
  writeFileSync(pieces[0], Buffer.alloc(200_000));
  server.sql('update recordings set copy_attempts = 2 where id = ?', id);
  const sweep = await otherWorker();
  await sweep();
  await expect.poll(() => server.output).toContain('stays uncompressed');
  await expect.poll(() => server.sql('select kind from jobs where subject = ?', id)).toEqual([]);
  await sweep();
  expect(server.sql('select kind from jobs where subject = ?', id)).toEqual([]);
  expect(filesOf(id)).toEqual(pieces);
});

test('a piece that a crash left without its row goes with the others', async () => {
  const { server, owner } = shared;
  const id = await abandoned(1);
  await owner.putPiece(id, 0, silence(1), 'system');
  await owner.processed(id);
  server.sql("delete from tracks where recording_id = ? and track = 'system'", id);
  server.sql("delete from pieces where recording_id = ? and track = 'system'", id);
  expect(filesOf(id)).toHaveLength(2);
  age(id, 8);
  await (await otherWorker())();
  await compacted(id);
});
