import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Encrypter } from 'age-encryption';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { packTar, textEntry } from '../../../src/server/backup/tar.ts';
import { startCompanion } from '../../support/companion.ts';
import { POSTGRES, startPostgres } from '../../support/postgres.ts';
import { outcomeOf } from '../../support/processes.ts';
import { describeWith } from '../../support/programs.ts';
import { startS3 } from '../../support/s3.ts';
import { OWNER, TestServer, temporaryFolder } from '../../support/server.ts';
import { enableTotp } from '../../support/totp.ts';
import { writtenMeeting } from '../../support/written-meeting.ts';

const PASSPHRASE = 'seven herons in the fog';
/** Every later version must restore it. Its passphrase is stretched less than usual, to save time. */
const STORED_BACKUP = packagePath('test', 'fixtures', 'backup-format-1.age');
const PIECE = 3200;
const folder = temporaryFolder();
const backup = join(folder, 'first.age');
const [unfinished, growing] = [randomBytes(3 * 1024 ** 2), randomBytes(2000 * PIECE)];
const installations = [];
let source, owner, script, member, totp, ids, expected, acknowledged, made, afterBackup;

async function installation(settings = {}) {
  const server = await TestServer.create({ SUBROSA_BACKUP_PASSPHRASE: PASSPHRASE, ...settings });
  installations.push(server);
  return server;
}

async function succeeds(server, ...args) {
  const outcome = await server.command(args);
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome;
}

const failure = (text) => ({ code: 1, stderr: expect.stringContaining(text) });

/** Starts a command, and gives it once `isUnderway`. */
async function underway(server, args, isUnderway) {
  const child = spawn(process.execPath, [server.launcher[1], ...args], { env: server.settings, cwd: folder });
  const outcome = outcomeOf(child);
  await vi.waitUntil(() => child.exitCode !== null || isUnderway(), { interval: 5, timeout: 60_000 });
  return { child, outcome };
}

async function contentsOf(client) {
  const paths = [ids.spoken, ids.written].flatMap((id) =>
    ['', '/transcript', '/notes'].map((end) => `/recordings/${id}${end}`),
  );
  const responses = await Promise.all(
    [...paths, '/search?q=zeppelin', `/recordings/${ids.spoken}/audio`].map((path) => client.get(path)),
  );
  expect(responses.map(({ status }) => status)).toEqual(responses.map(() => 200));
  return responses.map(({ body, bytes }) => body || bytes.toString('base64'));
}

/** Sending a stored range again succeeds, and adds no piece, only if the very same bytes are there. */
async function expectStored(client, id, bytes) {
  const pieces = () => client.server.sql('select start from pieces where recording_id = ?', id).length;
  const before = pieces();
  expect((await client.putPiece(id, 0, bytes)).status).toBeLessThan(300);
  expect(pieces()).toBe(before);
}

async function expectWhole(target) {
  expect(target.certificate).toBe(source.certificate);
  const client = target.client({ bearer: script.bearer });
  expect(await contentsOf(client)).toEqual(expected);
  await expectStored(client, ids.unfinished, unfinished);
  const [{ length }] = target.sql('select length from tracks where recording_id = ?', ids.growing);
  expect(length).toBeGreaterThanOrEqual(acknowledged);
  await expectStored(client, ids.growing, growing.subarray(0, length));

  const browser = target.client({ cookie: owner.cookie });
  expect((await browser.post('/companion/local-tokens', { actions: ['status:read'] })).status).toBe(200);
  const signIn = (extra) => target.client().post('/login/session', { ...member.credentials, ...extra });
  expect((await signIn()).body.code).toBe('totp_required');
  expect((await signIn({ totp: totp.nextCode() })).status).toBe(200);

  await writtenMeeting(client, { title: 'Afterwards' }, [['Ada', 'One more zeppelin.']]);
  expect(await client.search('zeppelin')).toHaveLength(2);
  for (const text of ['zeppelin', unfinished.subarray(5000, 5032)]) {
    expect(target.files().filter((path) => readFileSync(path).includes(text))).toEqual([]);
  }
}

beforeAll(async () => {
  source = await (await installation()).start();
  owner = await source.setUp();
  script = await owner.withToken();
  const spoken = await owner.upload(readFileSync(packagePath('test', 'fixtures', 'sentence.wav')));
  member = await owner.addUser();
  const companion = await startCompanion();
  await companion.pair(owner).finally(() => companion.stop());
  const written = await writtenMeeting(owner, { title: 'Airships', tags: ['sky'] }, [
    ['Ada', 'We agreed to buy the zeppelin.'],
  ]);
  ids = { spoken, written, unfinished: await owner.createRecording(), growing: await owner.createRecording() };
  await owner.putPiece(ids.unfinished, 0, unfinished);
  await owner.processed(spoken);
  await owner.get(`/recordings/${written}/notes`);
  await vi.waitUntil(() => source.sql("select id from jobs where kind <> 'expire-empty'").length === 0, 60_000);
  expected = await contentsOf(owner);
  totp = await enableTotp(member);

  await owner.putPiece(ids.growing, 0, growing.subarray(0, PIECE));
  acknowledged = PIECE;
  const running = source.command(['backup', backup]).then((outcome) => (made = outcome));
  for (let offset = PIECE; !made && offset < growing.length; offset += PIECE) {
    const { status } = await owner.putPiece(ids.growing, offset, growing.subarray(offset, offset + PIECE));
    if (status >= 300) throw new Error(`An upload during the backup got ${status}.`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  await running;
  afterBackup = {
    files: readdirSync(folder),
    audited: source.sql("select id from audit_events where action = 'backup_created'"),
  };
});

afterAll(async () => {
  await Promise.all(installations.map((server) => server.stop()));
  rmSync(folder, { recursive: true });
});

describe('a backup made during uploads', () => {
  it('is one private age file, is audited, and is never overwritten', async () => {
    expect(made).toMatchObject({ code: 0, stderr: expect.stringContaining('100%') });
    expect(afterBackup.files).toEqual(['first.age']);
    expect(statSync(backup).mode & 0o777).toBe(0o600);
    expect(readFileSync(backup, 'latin1')).toMatch(/^age-encryption.org\/v1\n-> scrypt /);
    expect(afterBackup.audited).toHaveLength(1);
    expect(await source.command(['backup', backup])).toMatchObject(failure('never overwritten'));
  });

  it('overwrites no data and no running server, and completes a restore that was killed', async () => {
    expect(await source.command(['restore', backup])).toMatchObject(failure('never overwrites data'));
    const target = await (await installation()).start();
    expect(await target.command(['restore', backup])).toMatchObject(failure('Stop it first'));
    await target.kill();
    const onDisk = () => target.files().map((path) => [path, readFileSync(path, 'base64')]);
    const before = onDisk();
    expect(await target.command(['restore', target.launcher[1]])).toMatchObject(failure('not a backup'));
    expect(onDisk()).toEqual(before);

    const { child, outcome } = await underway(target, ['restore', backup], () =>
      existsSync(join(target.dataDir, 'audio')),
    );
    child.kill('SIGKILL');
    expect((await outcome).code).toBeNull();
    await expect(target.start()).rejects.toThrow('run `subrosa restore` again');

    expect((await succeeds(target, 'restore', backup)).stderr).toContain('.data_key');
    await expectWhole(await target.start());
    await target.kill();
  });
});

describeWith('PostgreSQL', POSTGRES, 'the way up, and back', () => {
  it('restores into PostgreSQL and S3 under another key, and from there into SQLite', async () => {
    const [postgres, s3] = await Promise.all([startPostgres(), startS3()]);
    const stores = { DATABASE_URL: postgres.createDatabase(), ...s3.settingsFor('up') };
    const large = await installation({ ...stores, DATA_ENCRYPTION_KEY: randomBytes(32).toString('hex') });
    const [small, second] = [await installation(), join(folder, 'second.age')];
    try {
      await large.start();
      await large.client().setup(OWNER, 'not the first-run password');
      expect(await large.command(['restore', backup])).toMatchObject(failure('Stop it first'));
      await large.kill();
      await succeeds(large, 'restore', backup);
      expect(existsSync(join(large.dataDir, '.data_key'))).toBe(false);
      await Promise.all([large.start(), succeeds(large, 'backup', second)]);
      await expectWhole(large);
      expect(large.files('audio')).toEqual([]);

      const upload = () =>
        large.client({ bearer: script.bearer }).putPiece(ids.unfinished, unfinished.length, growing.subarray(0, PIECE));
      await s3.halt();
      expect((await upload()).status).toBe(503);
      await s3.resume();
      expect((await upload()).status).toBeLessThan(300);

      const sameBucket = await installation(s3.settingsFor('up'));
      expect(await sameBucket.command(['restore', backup])).toMatchObject(failure('There is audio in s3://'));
    } finally {
      await large.kill();
      await Promise.all([postgres.stop(), s3.stop()]);
    }
    await succeeds(small, 'restore', second);
    const client = (await small.start()).client({ bearer: script.bearer });
    expect(await contentsOf(client)).toEqual(expected);
    await expectStored(client, ids.unfinished, unfinished);
    await small.kill();
  });
});

describe('a backup that is interrupted', () => {
  const isWriting = (name) => () =>
    readdirSync(folder).some((file) => file.startsWith(name) && statSync(join(folder, file)).size > 1000);

  it('leaves no file of its name when killed, and holds deleted audio only for a while', async () => {
    const { child, outcome } = await underway(source, ['backup', 'killed.age'], isWriting('killed.age'));
    child.kill('SIGKILL');
    expect((await outcome).code).toBeNull();
    expect(existsSync(join(folder, 'killed.age'))).toBe(false);

    const before = source.files('audio').length;
    await owner.delete(`/recordings/${ids.unfinished}`);
    await expect.poll(() => source.sql("select lease from jobs where kind = 'discard-blobs'")[0]?.lease).toBeTruthy();
    await new Promise((resolve) => setTimeout(resolve, 300));
    expect(source.files('audio')).toHaveLength(before);
    source.sql(`update stored_settings set value = '{"until":1}' where name like 'backup_hold_%'`);
    await expect.poll(() => source.files('audio').length).toBe(before - 1);
  });

  it('names a meeting whose audio is damaged, and can leave that audio out', async () => {
    const audio = source.files('audio').find((path) => path.endsWith('.opus'));
    const intact = readFileSync(audio);
    onTestFinished(() => writeFileSync(audio, intact));
    writeFileSync(audio, 'damaged');
    const path = join(folder, 'damaged.age');
    expect(await source.command(['backup', path])).toMatchObject(failure(ids.spoken));
    expect(readdirSync(folder).filter((name) => name.startsWith('damaged'))).toEqual([]);
    expect((await succeeds(source, 'backup', path, '--skip-damaged-audio')).stderr).toContain(ids.spoken);
  });
});

describe('the stored backup', () => {
  const stored = () => readFileSync(STORED_BACKUP);

  async function fromNewerVersion() {
    const encrypter = new Encrypter();
    encrypter.setPassphrase(PASSPHRASE);
    encrypter.setScryptWorkFactor(2);
    const chunks = [];
    for await (const chunk of packTar([textEntry('manifest.json', '{"format":1,"schema_version":9999}')]))
      chunks.push(chunk);
    return encrypter.encrypt(Buffer.concat(chunks));
  }

  it.each([
    [
      'a changed byte',
      () => stored().map((byte, n, all) => (n === all.length - 20 ? byte ^ 1 : byte)),
      'damaged or cut short',
    ],
    ['a missing end', () => stored().subarray(0, -100), 'damaged or cut short'],
    ['a wrong passphrase', stored, 'passphrase is wrong', 'six herons in the fog'],
    ['no passphrase', stored, 'SUBROSA_BACKUP_PASSPHRASE', ''],
    ['a newer version', fromNewerVersion, 'newer version'],
  ])('is refused, with nothing changed, for %s', async (_, bytes, message, passphrase = PASSPHRASE) => {
    const target = await installation({ SUBROSA_BACKUP_PASSPHRASE: passphrase });
    writeFileSync(join(folder, 'bad.age'), await bytes());
    expect(await target.command(['restore', join(folder, 'bad.age')])).toMatchObject(failure(message));
    expect(readdirSync(target.dataDir)).toEqual([]);
  });

  it('is restored by this version, which names the model that it lacks and, with SECRET_KEY, writes no key ring', async () => {
    const target = await installation({ SECRET_KEY: 's'.repeat(32) });
    expect((await succeeds(target, 'restore', STORED_BACKUP)).stderr).toContain('subrosa models install whisper-base');
    expect(readdirSync(target.dataDir)).not.toContain('.secret_keys.json');
    const client = await (await target.start()).client().signIn(OWNER);
    expect(await client.search('zeppelin')).toHaveLength(1);
    const { items } = (await client.get('/recordings')).body;
    const { id } = items.find(({ title }) => title === 'Spoken');
    expect((await client.transcript(id)).segments).not.toEqual([]);
    expect((await client.get(`/recordings/${id}/audio`)).text).toMatch(/^OggS/);
  });
});
