import { verify } from '@node-rs/argon2';
import { beforeEach, expect, test, vi } from 'vitest';
import { passwordMatches } from '../../../src/server/accounts/passwords.ts';
import { tally } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { enableTotp } from '../../support/totp.ts';

vi.mock('@node-rs/argon2', { spy: true });

// The tests stand in for a proxy, which lets them call from many addresses.
const shared = sharedServer({ SUBROSA_TRUSTED_PROXIES: '127.0.0.1' });
const WAYS = ['/login/session', '/login/access-token'];

function signIn(credentials, from = '192.0.2.1', way = WAYS[0]) {
  return shared.server.client().post(way, credentials, { 'x-forwarded-for': from });
}

function guesses(count, attempt) {
  return Promise.all(Array.from({ length: count }, (_, n) => attempt(n))).then(tally);
}

beforeEach(() => {
  shared.server.sql('delete from throttles');
});

test('A4 passwords have 12 to 256 characters, are not common, and are stored as Argon2id', async () => {
  const add = (password) => shared.owner.post('/users', { username: `user ${password.length}`, password });
  const long = 'no rhyme, nor reason. '.repeat(12);
  for (const weak of [
    'elevenchars',
    '🌹🌷🌼🌻🌺🌸',
    long.slice(0, 257),
    'Password1234',
    'qwertyuiop123',
    'passwordpassword',
    '123456789012',
  ]) {
    expect((await add(weak)).body.code, weak).toBe('weak_password');
  }
  for (const good of ['twelve chärs', long.slice(0, 256)]) expect((await add(good)).status).toBe(201);
  expect((await signIn({ username: 'USER 12', password: 'twelve chärs'.normalize('NFD') })).status).toBe(200);
  expect((await signIn({ username: 'user 256', password: long.slice(0, 255) })).status).toBe(401);
  for (const { password_hash } of shared.server.sql('select password_hash from users')) {
    expect(password_hash).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  }
});

test('A4 an unknown name gets the answer, the hashing and the throttling of a wrong password', async () => {
  const answer = async (username) => {
    const { status, text } = await signIn({ username, password: 'wrong' });
    return [status, text];
  };
  expect(await answer('nobody')).toEqual(await answer('owner'));
  expect(await passwordMatches(undefined, 'wrong')).toBe(false);
  expect(verify).toHaveBeenCalledWith(expect.stringContaining('$argon2id$v=19$m=19456,t=2,p=1$'), 'wrong');
  expect(await guesses(12, (n) => signIn({ username: 'ghost', password: 'wrong' }, `198.51.100.${n}`))).toEqual({
    401: 10,
    429: 2,
  });
});

test('A4 one address is throttled over all accounts, an IPv6 /64 as one, and across a restart', async () => {
  const { credentials } = await shared.owner.addUser();
  const counts = await guesses(25, (n) =>
    signIn({ username: `name${n}`, password: 'wrong' }, `2001:db8::${n + 1}`, WAYS[n % 2]),
  );
  expect(counts).toEqual({ 401: 20, 429: 5 });
  // A longer wait than the restart can take.
  shared.server.sql('update throttles set blocked_until = blocked_until + 600000 where blocked_until > 0');
  await shared.server.restart({}, 'SIGKILL');
  expect((await signIn(credentials, '2001:db8::ff')).status).toBe(429);
  expect((await signIn(credentials, '2001:db8:1::1')).status).toBe(200);
});

test('A4 one account is throttled over all addresses, but never locks its user out', async () => {
  const { server, owner } = shared;
  const { credentials } = await owner.addUser();
  await signIn(credentials, '203.0.113.1');
  const guess = (n) => signIn({ username: credentials.username.toUpperCase(), password: 'wrong' }, `198.51.100.${n}`);
  expect(await guesses(12, guess)).toEqual({ 401: 10, 429: 2 });
  expect((await signIn(credentials, '203.0.113.2')).status).toBe(429);
  expect((await signIn(credentials, '203.0.113.1')).status).toBe(200);

  server.sql('update throttles set failures = 5000, blocked_until = 0');
  await guess(99);
  const { headers } = await signIn(credentials, '203.0.113.2');
  expect(Number(headers['retry-after'])).toSatisfy((seconds) => seconds > 800 && seconds <= 900);
  server.sql('update throttles set blocked_until = blocked_until - 900000');
  expect((await signIn(credentials, '203.0.113.2')).status).toBe(200);
});

test('A4 guessing the password from inside a session is throttled too', async () => {
  const browser = await shared.owner.addUser();
  expect(await guesses(12, () => browser.post('/users/me/totp/enrol', { password: 'wrong' }))).toEqual({
    403: 10,
    429: 2,
  });
});

test('a flood of sign-ins is turned away instead of queued, while signed-in users are served', async () => {
  const refusalLines = () => shared.server.sql("select id from audit_events where action = 'request_refused'").length;
  const before = refusalLines();
  const flood = guesses(250, (n) => signIn({ username: `flood${n}`, password: 'wrong' }, `198.51.100.${n}`));
  expect((await shared.owner.post('/users/me/totp/enrol', shared.owner.credentials)).status).toBe(200);
  expect(Object.keys(await flood)).toEqual(['401', '429']);
  // At most two of the trail's one-minute windows.
  expect(refusalLines() - before).toBeLessThanOrEqual(60);
});

test.for(WAYS)('A5 %s needs the code, and a code works once', async (way) => {
  const browser = await shared.owner.addUser();
  const { codeAt, recoveryCodes } = await enableTotp(browser);
  const codeOf = async (totp, changes) => {
    const { status, body } = await signIn({ ...browser.credentials, totp, ...changes }, undefined, way);
    return body.code ?? status;
  };
  expect([await codeOf(undefined), await codeOf('')]).toEqual(['totp_required', 'totp_required']);
  expect((await shared.owner.get(`/audit?action=code_requested&user_id=${browser.user.id}`)).body.items).toHaveLength(
    2,
  );
  for (const bad of [codeAt(0), codeAt(-1), codeAt(4), '１２３４５６']) expect(await codeOf(bad)).toBe('invalid_totp');
  expect(await codeOf(codeAt(1), { password: 'wrong' })).toBe('invalid_credentials');
  expect([await codeOf(codeAt(1)), await codeOf(codeAt(1))]).toEqual([200, 'invalid_totp']);
  expect([await codeOf(recoveryCodes[0].toLowerCase()), await codeOf(recoveryCodes[0])]).toEqual([200, 'invalid_totp']);
});

test('A5 of 20 simultaneous uses of a recovery code one wins, and wrong codes are throttled', async () => {
  const browser = await shared.owner.addUser();
  // Otherwise the winner would make the address a known one, and the later guesses would have a count of their own.
  await signIn(browser.credentials);
  const { recoveryCodes } = await enableTotp(browser);
  const counts = await guesses(20, () => signIn({ ...browser.credentials, totp: recoveryCodes[0] }));
  expect(counts[200]).toBe(1);
  expect(counts[429]).toBeGreaterThan(0);
  expect((await browser.get('/users/me/totp')).body).toEqual({ enabled: true, recovery_codes_left: 9 });
});

test('A5 changing the second factor needs the password, in the browser that gave it', async () => {
  const { server, owner } = shared;
  const browser = await owner.addUser();
  const { credentials } = browser;
  const other = await server.client().signIn(credentials);
  await browser.post('/users/me/totp/enrol', credentials);
  expect((await other.post('/users/me/totp/confirm', { code: '000000' })).status).toBe(409);
  expect((await browser.post('/users/me/totp/confirm', { code: 'wrong' })).body.code).toBe('wrong_code');
  expect((await signIn(credentials)).status).toBe(200);

  const { recoveryCodes } = await enableTotp(browser);
  for (const change of ['enrol', 'recovery-codes', 'disable']) {
    expect((await browser.post(`/users/me/totp/${change}`, { password: 'wrong' })).body.code).toBe('wrong_password');
  }
  await browser.post('/users/me/totp/recovery-codes', credentials);
  expect((await signIn({ ...credentials, totp: recoveryCodes[0] })).status).toBe(401);
  await browser.post('/users/me/totp/disable', credentials);
  expect((await signIn(credentials)).status).toBe(200);
});

test("A5 an admin's reset keeps the second factor, and only the shell can remove it", async () => {
  const { server, owner } = shared;
  const browser = await owner.addUser();
  const { id, username } = browser.user;
  await enableTotp(browser);
  await owner.patch(`/users/${id}`, { password: 'set by the admin today' });
  expect((await signIn({ username, password: 'set by the admin today' })).body.code).toBe('totp_required');
  const { stdout } = await server.command(['users', 'reset-password', username, '--remove-totp']);
  expect((await signIn({ username, password: stdout.trim() })).status).toBe(200);
  expect(await server.command(['users', 'reset-password', 'nobody'])).toMatchObject({
    code: 1,
    stderr: 'subrosa: There is no user named "nobody".\n',
  });
});
