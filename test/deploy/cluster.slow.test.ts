import { afterAll, beforeAll, expect, test } from 'vitest';
import { tally } from '../support/client.ts';
import { followEvents } from '../support/events.ts';
import { stoppedServer } from '../support/lifetimes.ts';
import { POSTGRES, startPostgres } from '../support/postgres.ts';
import { describeWith } from '../support/programs.ts';
import { startS3 } from '../support/s3.ts';
import { TestServer } from '../support/server.ts';
import { repeatedSentence, SECOND, sentencePcm } from '../support/spoken.ts';

// The database's own count of the times that each meeting became ready.
const COUNT_OUTCOMES = `
  create table outcomes (id text);
  create function count_outcome() returns trigger language plpgsql as $$ begin
    insert into outcomes values (new.id); return null;
  end $$;
  create trigger count_outcome after update of status on recordings
    for each row when (new.status = 'ready') execute function count_outcome()`;

const outageOf = (store) => ({
  status: 503,
  headers: { 'retry-after': '5' },
  body: { code: 'storage_unavailable', detail: expect.stringContaining(store) },
});

async function mondaysIn(client, id) {
  return (await client.transcript(id)).segments.flatMap(({ text }) => text.match(/monday/gi) ?? []).length;
}

describeWith('PostgreSQL', POSTGRES, 'two servers and two workers, each with its own data folder', () => {
  let postgres;
  let s3;
  let settings;
  let servers = [];
  let workers = [];
  let owners;

  const create = async (...args) => Object.assign(await TestServer.create(settings), { args });
  const onSecond = (client) => servers[1].client({ cookie: client.cookie });
  const sql = (...args) => servers[0].sql(...args);
  const unfinishedJobs = () => sql("select kind from jobs where kind <> 'expire-empty'");

  beforeAll(async () => {
    [postgres, s3] = await Promise.all([startPostgres(), startS3()]);
    settings = {
      DATABASE_URL: postgres.createDatabase(),
      DATA_ENCRYPTION_KEY: 'd'.repeat(32),
      SECRET_KEY: 's'.repeat(32),
      WEB_APP_URL: 'https://localhost',
      ...s3.settingsFor('cluster'),
    };
    servers = [await create('serve', '--no-worker'), await create('serve', '--no-worker')];
    workers = [await create('worker'), await create('worker')];
    // All at once, on a database with no tables.
    await Promise.all([...servers, ...workers].map((one) => one.start()));
    const owner = await servers[0].setUp();
    owners = [owner, onSecond(owner)];
    sql(COUNT_OUTCOMES);
  });

  afterAll(async () => {
    await Promise.all([...servers, ...workers].map((one) => one.stop()));
    await Promise.all([postgres.stop(), s3.stop()]);
  });

  test('T5 T8 signing out on one server ends the session and its event stream on the other', async () => {
    const first = await owners[0].addUser();
    const second = onSecond(first);
    const events = await followEvents(second);
    expect(await second.status()).toBe(200);
    await first.post('/login/logout');
    expect(await second.status()).toBe(401);
    await expect.poll(() => events.hasEnded).toBe(true);
  });

  test('A4 a burst over both servers gets no more guesses than one server allows', async () => {
    const guess = (n) => servers[n % 2].client().post('/login/session', { username: 'nobody', password: `guess ${n}` });
    expect(tally(await Promise.all(Array.from({ length: 16 }, (_, n) => guess(n))))).toEqual({ 401: 10, 429: 6 });
  });

  test('K7 a server with other signing keys refuses to join', async () => {
    const stranger = await stoppedServer({ ...settings, SECRET_KEY: undefined });
    await expect(stranger.start()).rejects.toThrow('other signing keys');
  });

  test('live audio sent to one server shows as words on the other, and a restart of PostgreSQL is ridden out', async () => {
    const id = await owners[0].createRecording();
    const events = await followEvents(owners[1]);
    await owners[0].putPiece(id, 0, sentencePcm(), 'mic');
    await expect.poll(() => mondaysIn(owners[1], id)).toBe(1);
    await expect.poll(() => events.text).toContain(id);

    await postgres.halt();
    for (const path of ['/users/me', '/system/status'])
      expect(await owners[0].get(path)).toMatchObject(outageOf('database'));
    await postgres.start();
    // Ending the stream is what makes a page reload the changes that it missed.
    await expect.poll(() => events.hasEnded).toBe(true);
    const listeners = `select pid from pg_stat_activity
      where application_name = 'subrosa' and query in ('listen subrosa_changes', 'show transaction_read_only')`;
    await expect.poll(() => sql(listeners)).toHaveLength(2);
    const later = await followEvents(owners[1]);
    await owners[0].putPiece(id, 4 * SECOND, sentencePcm(), 'mic');
    await owners[0].post(`/recordings/${id}/finish`, { lengths: { mic: 8 * SECOND } });
    expect(await owners[1].processed(id)).toMatchObject({ status: 'ready', error: null });
    expect(await mondaysIn(owners[1], id)).toBe(2);
    await expect.poll(() => later.text).toContain(id);
    const { password } = new URL(postgres.url);
    for (const one of [...servers, ...workers]) {
      expect(one.process.exitCode).toBeNull();
      expect(one.output).not.toContain(password);
    }
  });

  test('while S3 is away audio is refused, and a job waits instead of failing its meeting', async () => {
    const [file, id] = [repeatedSentence(1), await owners[0].createRecording()];
    await owners[0].putPiece(id, 0, file);
    await expect.poll(unfinishedJobs).toEqual([]);
    await s3.halt();
    expect(await owners[0].putPiece(id, file.length, file)).toMatchObject(outageOf('audio store'));
    await owners[0].post(`/recordings/${id}/finish`, { lengths: { file: file.length } });
    const putOff = () => sql('select id from jobs where subject = ? and leased_until > ?', id, Date.now() + 30_000);
    await expect.poll(putOff).toHaveLength(1);
    expect(await owners[1].recording(id)).toMatchObject({ status: 'processing', error: null });

    await s3.resume();
    // Spares the test the minute until the next try.
    sql('update jobs set leased_until = 0 where subject = ?', id);
    expect(await owners[1].processed(id)).toMatchObject({ status: 'ready', has_audio: true });
    expect(await mondaysIn(owners[1], id)).toBe(1);
  });

  test('each is killed in turn, and every meeting is transcribed exactly once', { timeout: 300_000 }, async () => {
    const times = 8;
    const file = repeatedSentence(times);
    const finish = (owner, id) => owner.post(`/recordings/${id}/finish`, { lengths: { file: file.length } });
    const pieceSize = 64 * 1024;
    const offsets = Array.from({ length: Math.ceil(file.length / pieceSize) }, (_, n) => n * pieceSize);
    const uploads = [];

    for (const [n, server] of servers.entries()) {
      const id = await owners[n].createRecording();
      const put = (owner, offset) => owner.putPiece(id, offset, file.subarray(offset, offset + pieceSize));
      const sent = offsets.map((offset) => put(owners[n], offset).catch(() => null));
      await Promise.race(sent);
      await server.kill('SIGKILL');
      const answers = await Promise.all(sent);
      const unacknowledged = offsets.filter((_, index) => answers[index]?.status !== 200);
      expect(unacknowledged).not.toEqual([]);
      for (const offset of unacknowledged) await put(owners[1 - n], offset);
      await server.start();
      uploads.push(id);
    }

    const live = await owners[0].createRecording();
    await owners[0].putPiece(live, 0, sentencePcm(), 'mic');
    await expect.poll(() => mondaysIn(owners[1], live)).toBe(1);

    // With both files being worked on, each worker has one.
    const running = () => sql("select lease from jobs where kind = 'transcribe' and lease is not null");
    for (const id of uploads) expect((await finish(owners[0], id)).status).toBe(200);
    await expect.poll(running).toHaveLength(2);
    await workers[0].kill('SIGKILL');
    const restarted = workers[0].start();
    await workers[1].kill('SIGKILL');
    expect(running()).toHaveLength(2);
    await Promise.all([restarted, workers[1].start()]);

    await owners[1].putPiece(live, 4 * SECOND, sentencePcm(), 'mic');
    await owners[1].post(`/recordings/${live}/finish`, { lengths: { mic: 8 * SECOND } });
    expect(await owners[0].processed(live)).toMatchObject({ status: 'ready', error: null });
    expect(await mondaysIn(owners[0], live)).toBe(2);
    for (const id of uploads) {
      expect(await owners[1].processed(id)).toMatchObject({ status: 'ready', has_audio: true });
      expect(await mondaysIn(owners[0], id)).toBe(times);
      expect((await owners[1].get(`/recordings/${id}/audio`)).bytes.subarray(0, 4).toString()).toBe('OggS');
    }
    await expect.poll(unfinishedJobs).toEqual([]);
    for (const id of [...uploads, live]) expect(sql('select id from outcomes where id = ?', id)).toHaveLength(1);
  });
});

test("on SQLite too, a separate worker's changes reach open pages", async () => {
  const server = Object.assign(await stoppedServer(), { args: ['serve', '--no-worker'] });
  const owner = await (await server.start()).setUp();
  const id = await owner.upload(Buffer.alloc(16, 1));
  const events = await followEvents(owner);
  expect((await owner.recording(id)).status).toBe('queued');
  const worker = Object.assign(await stoppedServer(server.settings), { args: ['worker'] });
  await worker.start();
  expect(await owner.processed(id)).toMatchObject({ error_code: 'not_media' });
  await expect.poll(() => events.text).toContain(id);
  expect(await worker.kill()).toEqual([0, null]);
});
