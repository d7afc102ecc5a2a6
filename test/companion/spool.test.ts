import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Spool } from '../../src/companion/spool/spool.ts';
import { Uploader } from '../../src/companion/spool/uploader.ts';
import { SpoolWriter } from '../../src/companion/spool/writer.ts';
import { createLogger } from '../../src/logging/logger.ts';
import { sharedServer } from '../support/lifetimes.ts';
import { temporaryFolder } from '../support/server.ts';
import { SECOND } from '../support/spoken.ts';

const shared = sharedServer();
const log = createLogger('silent');

/** Without `answer`, or where that gives nothing, the real server answers. */
function channel(answer = () => {}, destination = {}) {
  const calls = [];
  return {
    calls,
    destination: { origin: shared.server.origin, userId: shared.owner.user.id, ...destination },
    async send(method, path, body) {
      calls.push({ method, path, body });
      return (await answer(method, path)) ?? shared.owner.send(method, path, body);
    },
  };
}

async function openSpool(folder = temporaryFolder()) {
  const spool = await Spool.open(folder, log);
  const uploader = new Uploader(spool, log);
  onTestFinished(async () => {
    await uploader.close();
    rmSync(folder, { recursive: true, force: true });
  });
  return { folder, spool, uploader, emptied: () => expect.poll(() => readdirSync(folder)).toEqual([]) };
}

async function begin({ spool, uploader }, title = randomUUID()) {
  const recording = await spool.add({ destination: channel().destination, title, sharedMicrophone: true });
  const writer = new SpoolWriter(recording, () => uploader.wake());
  async function write(seconds, phase = 'resting') {
    // Too faint to be transcribed, which would only take time.
    const [mic, system] = [0, 1].map(() => Int16Array.from(randomBytes((seconds * SECOND) / 2), (byte) => byte % 4));
    writer.append({ mic, system });
    await writer.settle(phase);
    return { mic: Buffer.from(mic.buffer), system: Buffer.from(system.buffer) };
  }
  const sent = () => expect.poll(() => recording.unsentSeconds).toBe(0);
  return { id: recording.manifest.meetingId, title, recording, writer, write, sent };
}

async function expectOnServer(id, audio) {
  for (const track of ['mic', 'system'])
    expect((await shared.owner.samples(id, track)).equals(audio[track])).toBe(true);
}

test('a backlog arrives exactly, in small pieces, and frees the disk before the meeting ends', async () => {
  const opened = await openSpool();
  const { id, title, recording, writer, write, sent } = await begin(opened);
  const audio = await write(26);
  const paths = [recording.folder, ...readdirSync(recording.folder).map((name) => join(recording.folder, name))];
  expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600, 0o600, 0o600]);

  const used = channel();
  opened.uploader.switchTo(used);
  await sent();
  await expectOnServer(id, audio);
  expect(used.calls.slice(1).map(({ body }) => body.length / SECOND)).toEqual([20, 20, 6, 6]);
  expect(readdirSync(recording.folder)).toEqual(['00001.pcm', 'recording.json']);

  await writer.settle('ended');
  await opened.emptied();
  const finished = { title, duration: 26, shared_microphone: true, takes_audio: false, warning: null };
  expect(await shared.owner.recording(id)).toMatchObject(finished);
});

test('C22 spooled audio goes to no other server and no other user, also after a restart', async () => {
  const first = await openSpool();
  const { id, write } = await begin(first);
  await write(1);
  const { uploader, spool, emptied } = await openSpool(first.folder);
  for (const other of [{ origin: 'https://localhost:1' }, { userId: randomUUID() }]) {
    const wrong = channel(undefined, other);
    uploader.switchTo(wrong);
    expect(uploader.takes(spool.recordings[0])).toBe(false);
    await uploader.close();
    expect(wrong.calls).toEqual([]);
  }
  uploader.switchTo(channel());
  await emptied();
  expect(await shared.owner.recording(id)).toMatchObject({ duration: 1, takes_audio: false });
});

test('C22 audio whose manifest is damaged is kept, and goes to nobody', async () => {
  const first = await openSpool();
  const { recording, write } = await begin(first);
  await write(1);
  writeFileSync(join(recording.folder, 'recording.json'), '{"destin');
  expect((await openSpool(first.folder)).spool.recordings).toEqual([]);
  expect(readdirSync(recording.folder)).toContain('00000.pcm');
});

test.each([
  ['deleted', (id) => shared.owner.delete(`/recordings/${id}`)],
  ['sealed', (id) => shared.owner.post(`/recordings/${id}/finish`, { lengths: { mic: SECOND, system: SECOND } })],
])('the remainder of a meeting that was %s becomes a new meeting', async (_, close) => {
  const opened = await openSpool();
  opened.uploader.switchTo(channel());
  const { id, recording, write, sent } = await begin(opened);
  await write(1);
  await sent();
  await close(id);
  const remainder = await write(2);
  await sent();
  expect(recording.manifest.meetingId).not.toBe(id);
  await expectOnServer(recording.manifest.meetingId, remainder);
});

test('a server that closes every meeting causes no loop, and the audio stays', async () => {
  const opened = await openSpool();
  const { recording, write } = await begin(opened);
  await write(1, 'ended');
  const used = channel((method) => (method === 'PUT' ? { status: 404, body: { code: 'not_found' } } : undefined));
  opened.uploader.switchTo(used);
  await expect.poll(() => opened.uploader.problem).toContain('404 not_found');
  expect(used.calls.map(({ method }) => method)).toEqual(['POST', 'PUT', 'POST', 'PUT']);
  expect(recording.unsentSeconds).toBe(1);
});

test.each([401, 404, 429, 502, 507])('a bare %i is waited out, in the same meeting', async (status) => {
  const opened = await openSpool();
  const { id, write, sent } = await begin(opened);
  const audio = await write(0.5);
  const answers = [{ status, body: '' }];
  opened.uploader.switchTo(channel((_, path) => (path.includes('system') ? answers.pop() : undefined)));
  await sent();
  await expectOnServer(id, audio);
  expect(opened.uploader.problem).toBeNull();
});

test('a meeting of which the server has lost a part is finished with a gap', async () => {
  const opened = await openSpool();
  const { id, write } = await begin(opened);
  await write(1, 'ended');
  opened.uploader.switchTo(channel((_, path) => (path.includes('system') ? { status: 200 } : undefined)));
  await opened.emptied();
  expect((await shared.owner.recording(id)).warning).toContain('never reached the server');
});

test.runIf(existsSync('/dev/full'))('on a full disk audio waits in memory, unsent, and is not lost', async () => {
  const opened = await openSpool();
  opened.uploader.switchTo(channel());
  const { id, recording, writer, write } = await begin(opened);
  await writer.settle('resting');
  const chunk = join(recording.folder, '00000.pcm');
  symlinkSync('/dev/full', chunk);
  const audio = await write(2);
  expect(writer.problem).toContain('The disk is full.');
  expect(recording.stored).toBe(0);

  rmSync(chunk);
  await expect.poll(() => recording.manifest.sent).toBe(SECOND);
  expect(writer.problem).toBeNull();
  await expectOnServer(id, audio);
});
