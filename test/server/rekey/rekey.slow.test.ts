import { randomBytes, randomUUID } from 'node:crypto';
import { cpSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { bareBlobStore, configuredBlobStore } from '../../../src/server/platform/blob-store.ts';
import { encryptedBlobStore } from '../../../src/server/platform/encrypted-blobs.ts';
import { opens, secretBox } from '../../../src/server/platform/secrets.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { connectTo } from '../../../tools/open-database.ts';
import { statuses } from '../../support/client.ts';
import { startCompanion } from '../../support/companion.ts';
import { ON_POSTGRES, OWNER, TestServer, temporaryFolder } from '../../support/server.ts';
import { enableTotp } from '../../support/totp.ts';

const ROTATE = ['keys', 'rotate-data'];
const RUN_IT_AGAIN = 'run `subrosa keys rotate-data` again';
const DIE_AT_EACH_STEP = pathToFileURL(packagePath('test', 'support', 'die-at-each-step.mjs')).href;
const BLOCK = 64 * 1024;
const SERVICE = { url: 'https://chat.invalid/v1', model: 'scribe', options: {} };

const newKey = () => randomBytes(32).toString('base64');
const failure = (text) => ({ code: 1, stderr: expect.stringContaining(text) });
const keyFile = (server) => join(server.dataDir, '.data_key');
const keyOf = (server) => ({
  secret: server.settings.DATA_ENCRYPTION_KEY ?? readFileSync(keyFile(server), 'utf8').trim(),
});
const settingsOf = (server) => parseSettings({ ...server.settings, SUBROSA_PORT: undefined });
const audited = (server, action) => server.sql('select id from audit_events where action = ?', action).length;

function scratchFolder() {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function installation(settings = {}) {
  const server = await TestServer.create({ SUBROSA_BACKUP_PASSPHRASE: 'seven herons in the fog', ...settings });
  server.args = ['serve', '--no-worker'];
  onTestFinished(() => server.stop());
  return server;
}

async function succeeds(server, ...args) {
  const outcome = await server.command(args);
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome;
}

/** A running server with one unfinished upload. */
async function withUpload(settings, bytes = randomBytes(3 * BLOCK + 5)) {
  const server = await (await installation(settings)).start();
  const owner = await server.setUp();
  const id = await owner.createRecording();
  await owner.putPiece(id, 0, bytes);
  return { server, owner, id, bytes };
}

/** Sending a stored range again succeeds, and adds no piece, only if the very same bytes are there. */
async function expectStored(client, id, bytes) {
  expect((await client.putPiece(id, 0, bytes)).status).toBeLessThan(300);
  expect(client.server.sql('select start from pieces where recording_id = ?', id)).toHaveLength(1);
}

async function storeService(server) {
  const value = JSON.stringify({ ...SERVICE, sealed_key: await secretBox(keyOf(server)).seal('the API key') });
  server.sql("insert into stored_settings (name, value) values ('chat_endpoint', ?)", value);
}

/** One of each kind of credential. The result tries them all on a server, and gives which of them work. */
async function issueCredentials(owner) {
  const companion = await startCompanion();
  const { credential } = await companion
    .pair(owner)
    .then(() => companion.secrets())
    .finally(() => companion.stop());
  const [{ cookie }, { bearer }] = [owner, await owner.withToken()];
  const token = (await owner.post('/invitations', { role: 'user' })).body.url.split('#')[1];
  await owner.post('/companion/grants');
  return async (server) => {
    const invited = { token, username: `u${randomUUID().slice(0, 8)}`, password: 'a walk along the canal' };
    const answers = {
      session: await server.client({ cookie }).get('/users/me'),
      token: await server.client({ bearer }).get('/users/me'),
      invitation: await server.client().post('/invitations/accept', invited),
      pairing: await server.client({ bearer: credential }).post('/companion/access-token'),
    };
    const working = Object.keys(answers).filter((kind) => answers[kind].status < 300);
    // A grant would have run out by itself on a slow machine, so its row stands for it.
    return server.sql('select digest from companion_grants').length > 0 ? [...working, 'grant'] : working;
  };
}
const ALL_KINDS = ['session', 'token', 'invitation', 'pairing', 'grant'];

async function expectOpensNothing(server, old, oldObjects) {
  expect(server.stores(old.secret)).toBe(false);
  if (!ON_POSTGRES) expect(() => connectTo(server.dataDir, old.secret)).toThrow('does not unlock');
  expect(server.files('subrosa.db').filter((path) => !/\.db(-wal|-shm)?$/.test(path))).toEqual([]);
  expect(oldObjects.filter(existsSync)).toEqual([]);

  const store = await bareBlobStore(settingsOf(server));
  for (const path of server.files('audio')) {
    const [, folder, key] = /(v2-rotated\/\w+)\/(.*?)(\._S3rver_object)?$/.exec(path);
    await encryptedBlobStore(store, keyOf(server), folder).read(key, 0, 1);
    await expect(encryptedBlobStore(store, old, folder).read(key, 0, 1)).rejects.toThrow('altered');
  }
  const rows = ['users', 'pairings', 'totp_enrolments', 'stored_settings'].map((name) =>
    server.sql(`select * from ${name}`),
  );
  for (const sealed of JSON.stringify(rows).match(/eyJ[\w-]+\.\.[\w.-]+/g) ?? []) {
    expect([await opens(secretBox(old), sealed), await opens(secretBox(keyOf(server)), sealed)]).toEqual([false, true]);
  }
}

/** Gives null if the rotation was killed at a step that it had not reached before, and otherwise its outcome. */
async function rotateOneStepFurther(server, steps, flags = []) {
  const { launcher, settings } = server;
  server.launcher = [launcher[0], '--import', DIE_AT_EACH_STEP, launcher[1]];
  server.settings = { ...settings, STEPS_DIED_AT: steps };
  const outcome = server.command([...ROTATE, ...flags]);
  Object.assign(server, { launcher, settings });
  return (await outcome).code === null ? null : outcome;
}

function stepList() {
  const path = join(scratchFolder(), 'steps');
  writeFileSync(path, '');
  return path;
}

describe('subrosa keys rotate-data', () => {
  it('K8 is killed at every step, loses nothing, and leaves nothing that the old key opens', async () => {
    const server = await installation();
    server.args = ['serve'];
    const owner = await (await server.start()).setUp();
    const spoken = await owner.upload(readFileSync(packagePath('test', 'fixtures', 'sentence.wav')));
    const workingCredentials = await issueCredentials(owner);
    const member = await owner.addUser();
    await owner.processed(spoken);
    await vi.waitUntil(() => server.sql("select id from jobs where kind <> 'expire-empty'").length === 0, 60_000);
    server.args = ['serve', '--no-worker'];
    await server.restart();
    const [bytes, id, deleted] = [
      randomBytes(40 * BLOCK + 7),
      await owner.createRecording(),
      await owner.createRecording(),
    ];
    await owner.putPiece(id, 0, bytes);
    await owner.putPiece(deleted, 0, randomBytes(100));
    await owner.delete(`/recordings/${deleted}`);
    const contents = async () => [
      (await owner.get(`/recordings/${spoken}/audio`)).bytes.toString('hex'),
      await owner.transcript(spoken),
    ];
    const [before, totp] = [await contents(), await enableTotp(member)];
    await server.kill('SIGKILL');

    const old = keyOf(server);
    await storeService(server);
    await (await configuredBlobStore(settingsOf(server), old)).write('orphan', (append) =>
      append(bytes.subarray(0, 9)),
    );
    for (const leftover of ['.data_key.replaced-1', `.data_key.${randomUUID()}.tmp`])
      cpSync(keyFile(server), join(server.dataDir, leftover));
    writeFileSync(`${keyFile(server)}.replaced-2`, newKey());
    const oldObjects = server.files('audio');
    expect(oldObjects).toHaveLength(4);

    const steps = stepList();
    let [kills, outcome] = [-1, null];
    for (; !outcome && kills < 40; kills++) outcome = await rotateOneStepFurther(server, steps);
    expect(outcome, readFileSync(steps, 'utf8')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('.data_key'),
    });
    expect(kills).toBeGreaterThan(12);

    expect(server.files('audio')).toHaveLength(2);
    await expectOpensNothing(server, old, oldObjects);
    expect(server.files('.data_key').sort()).toEqual([keyFile(server), `${keyFile(server)}.replaced-2`]);
    expect(audited(server, 'data_key_rotated')).toBe(1);
    await server.start();
    expect(await contents()).toEqual(before);
    await expectStored(owner, id, bytes);
    expect(
      (await server.client().post('/login/session', { ...member.credentials, totp: totp.nextCode() })).status,
    ).toBe(200);
    expect(await workingCredentials(server)).toEqual(ALL_KINDS);
    expect((await succeeds(server, 'doctor')).stdout).toMatch(/ok +Audio store[\s\S]*ok +Stored audio/);
  }, 300_000);

  it('K8 refuses beside a server or worker, and a half-done one keeps all else out, and takes no other key', async () => {
    const [first, second] = [newKey(), newKey()];
    const { server, owner, id, bytes } = await withUpload({
      DATA_ENCRYPTION_KEY: first,
      NEW_DATA_ENCRYPTION_KEY: second,
    });
    const oldObjects = server.files('audio');
    const rotateWith = (settings) => Object.assign(server.settings, settings) && server.command(ROTATE);
    expect(await server.command(ROTATE)).toMatchObject(failure('Stop them all first'));
    await expectStored(owner, id, bytes);
    server.args = ['worker'];
    await server.restart();
    expect(await server.command(ROTATE)).toMatchObject(failure('Stop them all first'));
    await server.kill();
    expect(await rotateWith({ NEW_DATA_ENCRYPTION_KEY: undefined })).toMatchObject(
      failure('set it as NEW_DATA_ENCRYPTION_KEY'),
    );
    expect(await rotateWith({ NEW_DATA_ENCRYPTION_KEY: first })).toMatchObject(failure('is under already'));

    server.settings.NEW_DATA_ENCRYPTION_KEY = second;
    const steps = stepList();
    for (let run = 0; run < 10 && !readFileSync(steps, 'utf8').includes('v2-rotated'); run++) {
      expect(await rotateOneStepFurther(server, steps, ['--sign-out-everyone'])).toBeNull();
    }
    await expect(server.start()).rejects.toThrow(RUN_IT_AGAIN);
    server.args = ['serve', '--no-worker'];
    await expect(server.start()).rejects.toThrow(RUN_IT_AGAIN);
    expect(await server.command(['backup', 'never.age'])).toMatchObject(failure(RUN_IT_AGAIN));
    expect(await server.command(['doctor'])).toMatchObject({ code: 1, stdout: expect.stringContaining(RUN_IT_AGAIN) });
    expect(await rotateWith({ NEW_DATA_ENCRYPTION_KEY: newKey() })).toMatchObject(failure('another new key'));
    expect(await rotateWith({ DATA_ENCRYPTION_KEY: second, NEW_DATA_ENCRYPTION_KEY: undefined })).toMatchObject(
      failure('needs the old key'),
    );

    const done = {
      code: 0,
      stderr: expect.stringContaining('set DATA_ENCRYPTION_KEY to the value of NEW_DATA_ENCRYPTION_KEY'),
    };
    expect(await rotateWith({ DATA_ENCRYPTION_KEY: first, NEW_DATA_ENCRYPTION_KEY: second })).toMatchObject(done);
    expect(await server.command(ROTATE)).toMatchObject(done);
    await expect(server.start()).rejects.toThrow('does not unlock');
    await server.restart({ DATA_ENCRYPTION_KEY: second, NEW_DATA_ENCRYPTION_KEY: undefined });
    await expectOpensNothing(server, { secret: first }, oldObjects);
    expect(server.stores(second)).toBe(false);
    expect(await owner.status()).toBe(401);
    await expectStored(await owner.signIn(OWNER), id, bytes);
  });

  it('K8 stops at audio that is missing or damaged until told, and then keeps each intact block', async () => {
    const { server, owner, id, bytes } = await withUpload();
    const [damaged] = server.files('audio');
    const away = await owner.createRecording();
    await owner.putPiece(away, 0, bytes);
    const missing = server.files('audio').find((path) => path !== damaged);
    await owner.putPiece(await owner.createRecording(), 0, bytes);
    await server.kill();
    rmSync(server.files('audio').find((path) => path !== damaged && path !== missing));
    writeFileSync(damaged, readFileSync(damaged).fill(0, BLOCK + 100, BLOCK + 200));
    const aside = join(scratchFolder(), 'aside');
    renameSync(missing, aside);

    const { code, stderr } = await server.command(ROTATE);
    expect(code).toBe(1);
    for (const text of [id, away, '--skip-damaged-audio']) expect(stderr).toContain(text);
    renameSync(aside, missing);
    const warned = (await succeeds(server, ...ROTATE, '--skip-damaged-audio')).stderr;
    expect([warned.includes(id), warned.includes(away)]).toEqual([true, false]);

    const [{ blob_key }] = server.sql('select blob_key from pieces where recording_id = ?', id);
    const blobs = await configuredBlobStore(
      settingsOf(server),
      keyOf(server),
      /v2-rotated\/\w+/.exec(server.files('audio')[0])[0],
    );
    expect((await blobs.read(blob_key, 2 * BLOCK, BLOCK + 5)).equals(bytes.subarray(2 * BLOCK))).toBe(true);
    await expect(blobs.read(blob_key, BLOCK, 1)).rejects.toThrow('altered');
    expect(existsSync(damaged)).toBe(false);
    await server.start();
    await expectStored(owner, away, bytes);
  });

  it('K8 after a break-in, nothing in the stolen folder lets the thief in', async () => {
    const { server, owner, id, bytes } = await withUpload();
    const workingCredentials = await issueCredentials(owner);
    const member = await owner.addUser();
    await enableTotp(member);
    await storeService(server);
    await server.kill();
    const ring = JSON.parse(readFileSync(join(server.dataDir, '.secret_keys.json'), 'utf8'));
    writeFileSync(join(server.dataDir, '.secret_key.migrated'), ring.keys[ring.active]);
    const stolen = [
      ring.keys[ring.active],
      readFileSync(join(server.dataDir, 'tls', 'key.pem'), 'utf8'),
      ...server.sql('select password_hash from users').map((row) => row.password_hash),
    ];
    const [old, oldObjects] = [keyOf(server), server.files('audio')];

    const command = /## After a break-in[\s\S]*?`subrosa (keys [^`]+)`/.exec(
      readFileSync(packagePath('docs', 'running', 'encryption.md'), 'utf8'),
    )[1];
    server.settings.NEW_DATA_ENCRYPTION_KEY = newKey();
    const { stdout, stderr } = await succeeds(server, ...command.split(' '));
    expect(stderr).toContain(`${SERVICE.url} was turned off`);
    await server.restart({
      DATA_ENCRYPTION_KEY: server.settings.NEW_DATA_ENCRYPTION_KEY,
      NEW_DATA_ENCRYPTION_KEY: undefined,
    });

    await expectOpensNothing(server, old, oldObjects);
    expect(existsSync(keyFile(server))).toBe(false);
    expect(stolen.filter((secret) => server.stores(secret))).toEqual([]);
    expect(await workingCredentials(server)).toEqual([]);
    const signIn = (credentials) => server.client().post('/login/session', credentials);
    const passwordOf = ({ username }) => new RegExp(`^${username}\t\\w+\t(.+)$`, 'm').exec(stdout)[1];
    for (const credentials of [OWNER, member.credentials]) {
      expect((await signIn(credentials)).status).toBe(401);
      expect((await signIn({ ...credentials, password: passwordOf(credentials) })).status).toBe(200);
    }
    const again = await server.client().signIn({ ...OWNER, password: passwordOf(OWNER) });
    await again.put('/users/me/password', {
      current_password: passwordOf(OWNER),
      new_password: 'quince jam in winter',
    });
    await expectStored(again, id, bytes);
    expect((await again.get('/endpoints/chat')).body).toEqual({ endpoint: null });
  });
});

describe('a restore', () => {
  it('K8 says that it brings revoked credentials back, and can end them all, also of data that was rotated', async () => {
    const { server, owner, id, bytes } = await withUpload();
    await server.kill();
    await succeeds(server, ...ROTATE);
    expect((await succeeds(server, ...ROTATE)).stderr).toContain('100%');
    await server.start();
    const workingCredentials = await issueCredentials(owner);
    const backup = join(scratchFolder(), 'backup.age');
    await succeeds(server, 'backup', backup);
    const { keys } = JSON.parse(readFileSync(join(server.dataDir, '.secret_keys.json'), 'utf8'));
    const [oldSigningKey] = Object.values(keys);

    const plain = await installation();
    expect((await succeeds(plain, 'restore', backup)).stderr).toMatch(
      /revoked since[\s\S]*sign-out-everyone[\s\S]*old passwords/,
    );
    expect(await workingCredentials(await plain.start())).toEqual(ALL_KINDS);
    await succeeds(plain, 'users', 'sign-out-everyone');
    expect(await workingCredentials(plain)).toEqual([]);

    const clean = await installation();
    expect((await succeeds(clean, 'restore', backup, '--sign-out-everyone')).stderr).toMatch(
      /revoked since[\s\S]*have ended[\s\S]*old passwords/,
    );
    expect(await workingCredentials(await clean.start())).toEqual([]);
    expect(clean.stores(oldSigningKey)).toBe(false);
    expect(audited(clean, 'everyone_signed_out')).toBe(1);
    await expectStored(await clean.client().signIn(OWNER), id, bytes);
  });

  it('K8 under one SECRET_KEY, also ends the tokens that were issued after the backup', async () => {
    const settings = { SECRET_KEY: newKey() };
    const { server, owner } = await withUpload(settings);
    const backup = join(scratchFolder(), 'backup.age');
    await succeeds(server, 'backup', backup);
    const cookies = [owner.cookie];
    await owner.post('/users/me/sessions/revoke-all');
    cookies.push(owner.cookie);

    const clean = await installation(settings);
    expect((await succeeds(clean, 'restore', backup, '--sign-out-everyone')).stderr).toContain('SECRET_KEY');
    await clean.start();
    expect(
      await statuses(...cookies.map((cookie) => clean.client({ cookie })), await clean.client().signIn(OWNER)),
    ).toEqual([401, 401, 200]);
  });
});
