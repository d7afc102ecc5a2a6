import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeProtectedHeader } from 'jose';
import { expect, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { statuses } from '../../support/client.ts';
import { readRing, resign } from '../../support/jwt.ts';
import { ownServer, stoppedServer } from '../../support/lifetimes.ts';
import { OWNER } from '../../support/server.ts';

let server;
const kidOf = (client) => decodeProtectedHeader(client.cookie).kid;
const signIn = () => server.client().signIn(OWNER);
const keys = async (...args) => (await server.command(['keys', ...args])).stdout;

async function startAfresh() {
  server = await ownServer();
  await server.setUp();
}

test('K3 K7 a running server follows rotation from a shell, and older tokens live on', async () => {
  await startAfresh();
  const before = await signIn();
  const unused = (await keys('rotate')).trim();
  const active = (await keys('rotate')).trim();
  const after = await signIn();
  expect([kidOf(after), ...(await statuses(before, after))]).toEqual([active, 200, 200]);

  expect(await keys('prune')).toMatch(new RegExp(`^Removed ${unused}\nKept ${kidOf(before)}: `));
  expect(await statuses(before, after)).toEqual([200, 200]);
  const shown = await after.get('/system/keys');
  expect(shown.body.items).toMatchObject([
    { is_active: false, live_tokens: 2 },
    { kid: active, is_active: true },
  ]);
  const listed = await keys('list');
  expect(listed).toContain(`${active}\tactive`);
  for (const secret of Object.values(readRing(server).keys)) expect(shown.text + listed).not.toContain(secret);
  expect((await after.get('/audit?action=key_rotated')).body.items).toHaveLength(2);
});

test('K4 the tokens of a pruned or dropped key fail at once', async () => {
  await startAfresh();
  const before = await signIn();
  await keys('rotate');
  const after = await signIn();
  expect(await statuses(before, after)).toEqual([200, 200]);
  await keys('prune', '--force');
  expect(await statuses(before, after)).toEqual([401, 200]);
  await keys('rotate', '--drop-previous');
  expect(await statuses(after, await signIn())).toEqual([401, 200]);
  expect((await (await signIn()).get('/users/me/sessions')).body.items).toHaveLength(2);
  const { items } = (await (await signIn()).get('/audit?action=key_rotated')).body;
  expect(items).toHaveLength(2);
});

test('K1 K7 simultaneous rotations through subrosa/keys lose no key and no other field, and stay private', async () => {
  await startAfresh();
  const path = join(server.dataDir, '.secret_keys.json');
  writeFileSync(path, JSON.stringify({ ...readRing(server), note: 'kept' }));
  chmodSync(path, 0o644);
  const script = `
    import { rotateSigningKey } from 'subrosa/keys';
    console.log((await Promise.all(Array.from({ length: 8 }, () => rotateSigningKey()))).join(' '));`;
  const fromShell = [keys('rotate'), keys('rotate')];
  const options = { cwd: packagePath(), env: server.settings, encoding: 'utf8' };
  const fromLibrary = execFileSync(process.execPath, ['--input-type=module', '-e', script], options);
  const made = [fromLibrary, ...(await Promise.all(fromShell))].join(' ').trim().split(/\s+/);
  expect(new Set(made).size).toBe(10);
  expect(Object.keys(readRing(server).keys)).toEqual(expect.arrayContaining(made));
  expect([readRing(server).note, statSync(path).mode & 0o777]).toEqual(['kept', 0o600]);
});

test('K5 K7 SECRET_KEY replaces the ring and disables rotation, and a short one is refused', async () => {
  await startAfresh();
  const byRing = await signIn();
  await expect(server.restart({ SECRET_KEY: 'x'.repeat(31) })).rejects.toThrow('SECRET_KEY must have at least 32');
  await server.restart({ SECRET_KEY: 'y'.repeat(32) });
  const byStatic = await signIn();
  const resigned = server.client({ cookie: await resign(server, byStatic.cookie, { secret: 'y'.repeat(32) }) });
  expect(await statuses(byRing, byStatic, resigned)).toEqual([401, 200, 200]);
  const ring = readRing(server);
  expect(await server.command(['keys', 'rotate'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/disabled.*SECRET_KEY/),
  });
  expect(readRing(server)).toEqual(ring);
});

test('K6 a legacy key file becomes the key "legacy", and is renamed', async () => {
  server = await stoppedServer();
  const legacy = join(server.dataDir, '.secret_key');
  writeFileSync(legacy, 'an-older-signing-secret-of-some-length\r\n');
  const owner = await (await server.start()).setUp();
  expect(readRing(server)).toEqual({ active: 'legacy', keys: { legacy: 'an-older-signing-secret-of-some-length' } });
  expect([kidOf(owner), existsSync(legacy), existsSync(`${legacy}.migrated`)]).toEqual(['legacy', false, true]);
});

test('K7 a damaged ring stops start-up and rotation, and is never replaced or printed', async () => {
  server = await stoppedServer();
  const path = join(server.dataDir, '.secret_keys.json');
  for (const damaged of ['', '{"active": "a", "keys": {"a": "marked', '{"active": "b", "keys": {"a": "marked"}}']) {
    writeFileSync(path, damaged);
    await expect(server.start()).rejects.toThrow(/Exit 1.*\.secret_keys\.json are damaged/);
    expect(readFileSync(path, 'utf8')).toBe(damaged);
  }
  expect((await server.command(['keys', 'rotate'])).code).toBe(1);
  expect(readRing(server).active).toBe('b');
  expect(server.output).not.toContain('marked');
});
