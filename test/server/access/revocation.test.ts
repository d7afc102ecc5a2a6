import fc from 'fast-check';
import { decodeJwt, decodeProtectedHeader, UnsecuredJWT } from 'jose';
import { expect, test, vi } from 'vitest';
import { createTokens } from '../../../src/server/keys/tokens.ts';
import { statuses } from '../../support/client.ts';
import { readRing, resign } from '../../support/jwt.ts';
import { sharedServer } from '../../support/lifetimes.ts';

const shared = sharedServer();
const NEW_PASSWORD = 'seven herons on the weir';

/** One new user, signed in with two browsers and a script. */
async function userWithDevices() {
  const browser = await shared.owner.addUser();
  return [browser, await shared.server.client().signIn(browser.credentials), await browser.withToken()];
}

test('T3 T4 a password change ends every token, and the calling browser stays signed in', async () => {
  const [browser, laptop, script] = await userWithDevices();
  const copy = shared.server.client({ cookie: browser.cookie });
  const change = (current_password) =>
    browser.put('/users/me/password', { current_password, new_password: NEW_PASSWORD });
  expect((await change('not my password')).body.code).toBe('wrong_password');
  expect((await change(browser.credentials.password)).status).toBe(200);
  expect(await statuses(browser, copy, laptop, script)).toEqual([200, 401, 401, 401]);
  expect((await laptop.post('/login/session', browser.credentials)).status).toBe(401);
  expect((await laptop.post('/login/session', { ...browser.credentials, password: NEW_PASSWORD })).status).toBe(200);
});

test("T3 an admin's reset ends every token", async () => {
  const devices = await userWithDevices();
  await shared.owner.patch(`/users/${devices[0].user.id}`, { password: NEW_PASSWORD });
  expect(await statuses(...devices)).toEqual([401, 401, 401]);
});

test('T3 deactivation ends every token for good, and sign-in until reactivation', async () => {
  const devices = await userWithDevices();
  const { user, credentials } = devices[0];
  const signIn = async () => (await shared.server.client().post('/login/session', credentials)).status;
  await shared.owner.patch(`/users/${user.id}`, { is_active: false });
  expect([...(await statuses(...devices)), await signIn()]).toEqual([401, 401, 401, 401]);
  await shared.owner.patch(`/users/${user.id}`, { is_active: true });
  expect([...(await statuses(...devices)), await signIn()]).toEqual([401, 401, 401, 200]);
});

test("T4 an admin revokes all of another user's tokens", async () => {
  const devices = await userWithDevices();
  const admin = await shared.owner.addUser('admin');
  const { headers } = await admin.post(`/users/${devices[0].user.id}/sessions/revoke-all`);
  expect(headers['set-cookie']).toBeUndefined();
  expect(await statuses(...devices, admin)).toEqual([401, 401, 401, 200]);
});

test('T4 revoking your own tokens gives the browser a fresh cookie, which outlives nothing', async () => {
  const { server } = shared;
  const [browser, laptop, script] = await userWithDevices();
  const exp = Math.floor(Date.now() / 1000) + 600;
  browser.cookie = await resign(server, browser.cookie, { claims: { exp } });
  const copy = server.client({ cookie: browser.cookie });
  await browser.post('/users/me/sessions/revoke-all');
  expect(await statuses(browser, copy, laptop, script)).toEqual([200, 401, 401, 401]);
  expect(decodeJwt(browser.cookie).exp).toBeLessThanOrEqual(exp);

  const byScript = await (await browser.withToken()).post('/users/me/sessions/revoke-all');
  expect([byScript.status, byScript.headers['set-cookie']]).toEqual([200, undefined]);
});

test('T6 any one token can be revoked, by its user or an admin and nobody else', async () => {
  const [browser, laptop, script] = await userWithDevices();
  const [laptopId, scriptId] = [laptop.cookie, script.bearer].map((token) => decodeJwt(token).jti);
  await laptop.get('/users/me', { 'user-agent': 'Laptop/1.0' });
  // A use is noted after its answer.
  const noted = () =>
    shared.server.sql('select jti from issued_tokens where jti = ? and last_used_at is not null', laptopId);
  await expect.poll(noted).toHaveLength(1);
  const { items } = (await browser.get('/users/me/sessions')).body;
  expect(items.filter(({ is_current }) => is_current).map(({ jti }) => jti)).toEqual([decodeJwt(browser.cookie).jti]);
  expect(items.find(({ jti }) => jti === laptopId)).toMatchObject({
    user_agent: 'Laptop/1.0',
    last_used_at: expect.any(String),
  });
  expect(items.find(({ jti }) => jti === scriptId)).toMatchObject({ type: 'api', last_used_at: null });

  expect((await (await shared.owner.addUser()).delete(`/users/me/sessions/${laptopId}`)).status).toBe(404);
  await browser.delete(`/users/me/sessions/${laptopId}`);
  expect(await statuses(browser, laptop, script)).toEqual([200, 401, 200]);
  await shared.owner.delete(`/users/${browser.user.id}/sessions/${scriptId}`);
  expect(await statuses(browser, script)).toEqual([200, 401]);
  expect((await browser.get('/users/me/sessions')).body.items).toHaveLength(1);
});

test('T6 expired denylist rows are pruned in passing, and live ones stay', async () => {
  const { server, owner } = shared;
  server.sql("insert into revoked_jwts values ('expired', ?), ('live', ?)", Date.now() - 1, Date.now() + 600_000);
  await (await owner.withToken()).post('/login/logout');
  expect(server.sql("select jti from revoked_jwts where jti in ('expired', 'live')")).toEqual([{ jti: 'live' }]);
});

test('signing in again revokes the cookie that is replaced', async () => {
  const browser = await shared.owner.addUser();
  const copy = shared.server.client({ cookie: browser.cookie });
  await browser.signIn(browser.credentials);
  expect(await statuses(browser, copy)).toEqual([200, 401]);
});

test('T1 a named API token needs the password and a browser, is shown once, and lasts as asked', async () => {
  const [browser, , script] = await userWithDevices();
  const wanted = { name: 'Backup script', expires_in_days: 30, password: browser.credentials.password };
  expect((await script.post('/users/me/tokens', wanted)).status).toBe(403);
  expect((await browser.post('/users/me/tokens', { ...wanted, password: 'wrong' })).status).toBe(403);
  expect((await browser.post('/users/me/tokens', { ...wanted, expires_in_days: 366 })).status).toBe(400);
  const { access_token, jti } = (await browser.post('/users/me/tokens', wanted)).body;
  const { iat, exp, token_type } = decodeJwt(access_token);
  expect([token_type, exp - iat]).toEqual(['api', 30 * 86_400]);
  const listed = await shared.server.client({ bearer: access_token }).get('/users/me/sessions');
  expect(listed.body.items).toContainEqual(expect.objectContaining({ jti, name: 'Backup script' }));
  expect(listed.text).not.toContain(access_token);
});

test('T8 only HS256 with every required claim passes, and one type never passes for another', async () => {
  const { server, owner } = shared;
  const { bearer } = await owner.withToken();
  const asBearer = (token) => server.client({ bearer: token }).status();
  expect(await asBearer(await resign(server, bearer))).toBe(200);
  const changes = [
    ...['exp', 'jti', 'tv', 'aud', 'token_type', 'sub'].map((name) => ({ claims: { [name]: undefined } })),
    ...[{ exp: 1 }, { aud: 'other' }, { tv: '0' }, { token_type: 'companion' }, { sub: 'owner' }].map((claims) => ({
      claims,
    })),
    { header: { alg: 'HS512' } },
    { secret: 'not the secret of this key, though as long' },
    { claims: { padding: 'x'.repeat(3000) } },
  ];
  for (const change of changes)
    expect(await asBearer(await resign(server, bearer, change)), JSON.stringify(change)).toBe(401);
  const noneHeader = Buffer.from(JSON.stringify({ ...decodeProtectedHeader(bearer), alg: 'none' })).toString(
    'base64url',
  );
  expect(await asBearer(new UnsecuredJWT(decodeJwt(bearer)).encode().replace(/^[^.]+/, noneHeader))).toBe(401);
  expect([await asBearer(owner.cookie), await server.client({ cookie: bearer }).status()]).toEqual([401, 401]);
});

test('T8 a token that has been accepted still expires', async ({ onTestFinished }) => {
  const tokens = createTokens(() => readRing(shared.server));
  const { token } = await tokens.sign({ id: 'someone', token_version: 0 }, 'api', 60);
  expect(await tokens.verify(token, 'api')).not.toBeNull();
  onTestFinished(() => vi.useRealTimers());
  vi.setSystemTime(Date.now() + 61_000);
  expect(await tokens.verify(token, 'api')).toBeNull();
});

test('T8 no edit of a token gives other claims, and none throws', async () => {
  const ring = { active: 'k', keys: { k: 'a secret for this test, of ample length' } };
  const tokens = createTokens(() => ring);
  const { token, claims } = await tokens.sign({ id: 'someone', token_version: 3 }, 'api', 600);
  expect(await tokens.verify(token, 'api')).toEqual(claims);
  const edits = fc.record({
    at: fc.nat(token.length),
    cut: fc.nat(50),
    insert: fc.string({ unit: 'binary-ascii', maxLength: 3 }),
  });
  // Base64 has several spellings of the same bytes.
  const signatureOf = (text) => Buffer.from(text.split('.')[2] ?? '', 'base64url');
  await fc.assert(
    fc.asyncProperty(edits, async ({ at, cut, insert }) => {
      const edited = token.slice(0, at) + insert + token.slice(at + cut);
      if ((await tokens.verify(edited, 'api')) === null) return;
      expect([...edited.split('.', 2), signatureOf(edited)]).toEqual([...token.split('.', 2), signatureOf(token)]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('T8 an open event stream ends when its token is revoked', async () => {
  const [browser, , script] = await userWithDevices();
  const streams = await Promise.all([browser, script].map((client) => client.open('GET', '/events')));
  await shared.owner.post(`/users/${browser.user.id}/sessions/revoke-all`);
  // A stream sends a comment every 2 s for as long as its token is good, so this bounds the time without a clock.
  for (const { body } of streams) {
    let heard = '';
    for await (const text of body) {
      heard += text;
      expect(heard.match(/^:$/gm)?.length ?? 0).toBeLessThanOrEqual(1);
    }
    expect(heard).toContain('retry');
  }
});
