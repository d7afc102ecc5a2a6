import { afterEach, expect, test } from 'vitest';
import { fixture } from '../../support/client.ts';
import { deleteEveryMeeting, sharedServer } from '../../support/lifetimes.ts';
import { childrenOf, stillRunning } from '../../support/processes.ts';
import { repeatedSentence } from '../../support/spoken.ts';

const shared = sharedServer();

function speechWorkers() {
  return childrenOf(shared.server.process.pid).filter(({ command }) => /speech.worker/.test(command));
}

async function mondaysIn(id) {
  const { segments } = await shared.owner.transcript(id);
  return segments.flatMap(({ text }) => text.match(/monday/gi) ?? []).length;
}

afterEach(() => deleteEveryMeeting(shared.owner));

test('a job resumes after the server is killed, with nothing lost or doubled', async () => {
  const { server, owner } = shared;
  const id = await owner.upload(repeatedSentence(45));
  await expect.poll(() => server.sql('select position from checkpoints').length).toBeGreaterThan(0);
  const children = childrenOf(server.process.pid);
  await server.kill('SIGKILL');
  expect(server.sql('select status from recordings')).toEqual([{ status: 'processing' }]);
  await expect.poll(() => stillRunning(children)).toEqual([]);

  await server.start();
  expect(await owner.processed(id)).toMatchObject({ status: 'ready', has_audio: true });
  expect(await mondaysIn(id)).toBe(45);
  await expect.poll(() => server.files('audio')).toHaveLength(1);
});

test('a native crash fails one job with a reason; the audio plays, the next job runs, and Retry works', async () => {
  const { owner } = shared;
  const crashed = await owner.upload(repeatedSentence(25));
  const next = await owner.upload(fixture('sentence.wav'));
  await expect.poll(async () => (await owner.recording(crashed)).progress?.fraction).toBeTypeOf('number');
  for (const { pid } of speechWorkers()) process.kill(pid, 'SIGSEGV');

  expect(await owner.processed(crashed)).toMatchObject({
    status: 'failed',
    error_code: 'worker_crashed',
    has_audio: true,
  });
  expect((await owner.processed(next)).status).toBe('ready');
  await owner.post(`/recordings/${crashed}/retry`);
  expect(await owner.processed(crashed)).toMatchObject({ status: 'ready', error: null });
  expect(await mondaysIn(crashed)).toBe(25);
});

test('a file that is not media fails, naming the cause', async () => {
  const id = await shared.owner.upload(Buffer.alloc(2000, 1));
  expect(await shared.owner.processed(id)).toMatchObject({
    status: 'failed',
    error_code: 'not_media',
    has_audio: false,
  });
  expect((await shared.owner.get(`/recordings/${id}/export`)).body.code).toBe('not_ready');
});

test('a truncated file gives what can be read, with a warning, and its upload is kept', async () => {
  const { owner } = shared;
  const whole = repeatedSentence(4);
  const id = await owner.upload(whole.subarray(0, whole.length / 2));
  expect(await owner.processed(id)).toMatchObject({ status: 'ready', warning: expect.any(String) });
  expect(await mondaysIn(id)).toBe(2);
  expect((await owner.get(`/recordings/${id}/tracks/file`)).body.ranges).toHaveLength(1);
});

test('deleting a meeting in mid-job leaves nothing of it', async () => {
  const { server, owner } = shared;
  await expect.poll(() => server.sql('select * from jobs')).toEqual([]);
  const before = server.files('audio');
  const id = await owner.upload(repeatedSentence(60));
  await expect.poll(async () => (await owner.recording(id)).status).toBe('processing');
  await owner.delete(`/recordings/${id}`);
  await owner.delete(`/recordings/${(await owner.processed(await owner.upload(Buffer.from('junk')))).id}`);
  await expect.poll(() => server.files('audio')).toEqual(before);
  expect(server.sql('select * from checkpoints where recording_id = ?', id)).toEqual([]);
});
