import { decodeJwt, decodeProtectedHeader, jwtVerify } from 'jose';
import { expect, test } from 'vitest';
import { readRing, resign } from '../../support/jwt.ts';
import { sharedServer } from '../../support/lifetimes.ts';

const shared = sharedServer();

test('T1 session and API tokens carry a unique jti, iat and the token version', async () => {
  const { server, owner } = shared;
  const { user, credentials } = await owner.addUser();
  server.sql('update users set token_version = 7 where id = ?', user.id);
  const browser = await server.client().signIn(credentials);
  const claims = [browser.cookie, (await browser.withToken()).bearer, (await browser.withToken()).bearer].map(
    decodeJwt,
  );
  expect(claims.map(({ token_type, exp, iat }) => [token_type, exp - iat])).toEqual([
    ['session', 43_200],
    ['api', 3600],
    ['api', 3600],
  ]);
  for (const { tv, sub, iat } of claims) {
    expect({ tv, sub }).toEqual({ tv: 7, sub: user.id });
    expect(Math.abs(iat - Date.now() / 1000)).toBeLessThan(120);
  }
  expect(new Set(claims.map(({ jti }) => jti)).size).toBe(3);
});

test('T2 a token with another version, older or newer, fails on the next request', async () => {
  const { server, owner } = shared;
  const browser = await owner.addUser();
  const script = await browser.withToken();
  const ahead = server.client({ bearer: await resign(server, script.bearer, { claims: { tv: 99 } }) });
  expect([await browser.status(), await script.status(), await ahead.status()]).toEqual([200, 200, 401]);
  server.sql('update users set token_version = token_version + 1 where id = ?', browser.user.id);
  expect([await browser.status(), await script.status()]).toEqual([401, 401]);
});

test('T5 a copy of a logged-out token fails at once and after a restart', async () => {
  const { server, owner } = shared;
  const browser = await owner.addUser();
  const [script, untouched] = [await browser.withToken(), await browser.withToken()];
  const copy = server.client({ cookie: browser.cookie });
  await browser.post('/login/logout');
  await script.post('/login/logout');
  expect(browser.cookie).toBe('');
  expect(server.sql('select jti from revoked_jwts')).toContainEqual({ jti: decodeJwt(copy.cookie).jti });
  const statuses = () => Promise.all([copy, script, untouched].map((client) => client.status()));
  expect(await statuses()).toEqual([401, 401, 200]);
  await server.restart({}, 'SIGKILL');
  expect(await statuses()).toEqual([401, 401, 200]);
});

test("K1 the ring names its active key, whose secret's bytes sign the tokens", async () => {
  const { active, keys } = readRing(shared.server);
  const { protectedHeader } = await jwtVerify(shared.owner.cookie, Buffer.from(keys[active]));
  expect(protectedHeader).toMatchObject({ alg: 'HS256', kid: active });
});

test('K2 a token with an unknown or missing kid is refused, although the active key signed it', async () => {
  const { server, owner } = shared;
  const statusWith = async (kid) =>
    server.client({ cookie: await resign(server, owner.cookie, { header: { kid } }) }).status();
  expect(await statusWith(decodeProtectedHeader(owner.cookie).kid)).toBe(200);
  for (const kid of ['other', '', undefined, 'constructor', '__proto__', [readRing(server).active]]) {
    expect(await statusWith(kid), String(kid)).toBe(401);
  }
});
