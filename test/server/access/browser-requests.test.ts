import fc from 'fast-check';
import { expect, test } from 'vitest';
import { judgeOrigin } from '../../../src/server/access/origin.ts';
import { fixture } from '../../support/client.ts';
import { ownServer, sharedServer } from '../../support/lifetimes.ts';
import { allRoutes, changesState, isForCompanions, needsSignIn, pathOf, statusOf } from '../../support/routes.ts';
import { FIRST_RUN_PASSWORD, ON_POSTGRES, OWNER } from '../../support/server.ts';

const shared = sharedServer();
const FOREIGN = 'https://elsewhere.example';

test('O1 the session cookie is Secure, HttpOnly and SameSite=Lax, and the body does not repeat it', async () => {
  const client = shared.server.client();
  const { headers, text } = await client.post('/login/session', OWNER);
  const [pair, ...attributes] = headers['set-cookie'].split('; ');
  expect(pair).toMatch(/^__Host-session=./);
  expect(attributes.sort()).toEqual(['HttpOnly', 'Max-Age=43200', 'Path=/', 'SameSite=Lax', 'Secure']);
  expect(text).not.toContain(client.cookie);
});

test('O2 a change with the cookie needs exactly our origin', async () => {
  const { server, owner } = shared;
  const { origin, port } = server;
  const refused = [
    { origin: undefined },
    { origin: 'null' },
    { origin: '' },
    { origin: `http://localhost:${port}` },
    { origin: `https://localhost:${port + 1}` },
    { origin: 'https://localhost' },
    { origin: `${origin}.elsewhere.example` },
    { origin: `https://sub.localhost:${port}` },
    { origin: FOREIGN, referer: `${origin}/` },
    { origin: 'null', referer: `${origin}/` },
    { origin: undefined, referer: `${FOREIGN}/${origin}` },
    { origin: undefined, referer: `${origin}@elsewhere.example/` },
    { origin: undefined, referer: 'nonsense' },
  ];
  for (const headers of refused) {
    const { status, body } = await owner.post('/recordings', {}, headers);
    expect(status, JSON.stringify(headers)).toBe(403);
    expect(body.detail).toContain(origin);
    expect(body.detail).toContain('WEB_APP_URL');
  }
  for (const headers of [
    { origin, referer: FOREIGN },
    { origin: undefined, referer: `${origin}/meetings?x=1` },
  ]) {
    expect((await owner.post('/recordings', {}, headers)).status).toBe(201);
  }
});

test('O2 O5 every route that changes something refuses a foreign origin', async () => {
  const routes = (await allRoutes()).filter(changesState);
  expect(routes.length).toBeGreaterThan(10);
  for (const route of routes) {
    const { body } = await shared.owner.send(route.method, pathOf(route), {}, { origin: FOREIGN });
    expect(body.code, route.url).toBe(isForCompanions(route) ? 'forbidden' : 'untrusted_origin');
  }
});

test('O3 a bearer token skips the origin check, and a bad one never falls back to the cookie', async () => {
  const script = await shared.owner.withToken();
  expect((await script.post('/recordings', {}, { origin: FOREIGN })).status).toBe(201);
  expect((await script.post('/recordings', {})).status).toBe(201);
  for (const authorization of ['Bearer nonsense', 'bearer nonsense', 'Bearer', `Bearer ${script.bearer}x`]) {
    expect((await shared.owner.post('/recordings', {}, { authorization })).status).toBe(401);
  }
  const otherScheme = await shared.owner.post('/recordings', {}, { authorization: 'Basic eDp5', origin: FOREIGN });
  expect(otherScheme.status).toBe(403);
});

test('O4 no GET changes stored state, audit and last use aside', async () => {
  const { server, owner } = shared;
  const { id } = await owner.processed(await owner.upload(fixture('sentence.wav')));
  const { speakers } = (await owner.patch(`/recordings/${id}/speakers/0`, { name: 'Ross' })).body;
  const ids = { users: owner.user.id, people: speakers[0].person_id };
  await expect.poll(() => server.sql("select * from jobs where kind != 'expire-empty'")).toEqual([]);
  const snapshot = () => ({
    files: server.files('audio'),
    rows: server
      .sql(
        ON_POSTGRES
          ? "select tablename as name from pg_tables where schemaname = 'public'"
          : "select name from sqlite_schema where type = 'table'",
      )
      .filter(({ name }) => !['audit_events', 'sqlite_sequence', 'search_index'].includes(name))
      .map(({ name }) => server.sql(`select * from ${name} order by 1`).map((row) => ({ ...row, last_used_at: null }))),
  });
  const before = snapshot();
  for (const route of (await allRoutes()).filter((one) => !changesState(one))) {
    const status = await statusOf(
      owner,
      route.method,
      `${pathOf(route, { id: ids[route.url.split('/')[3]] ?? id })}?q=meeting&format=txt&languages=en`,
    );
    expect(status, route.url).toBe(200);
  }
  expect(snapshot()).toEqual(before);
});

test('O5 every kind of response has the strict headers, and none allows another origin', async () => {
  const client = shared.server.client();
  const preflight = { origin: FOREIGN, 'access-control-request-method': 'POST' };
  const responses = [
    ...(await Promise.all(
      ['//', '//api/health', '/users/me', '/missing', '//%zz'].map((path) => client.get(path, preflight)),
    )),
    await client.send('OPTIONS', '/recordings', undefined, preflight),
  ];
  for (const { headers } of responses) {
    expect(headers['content-security-policy']).toMatch(
      /default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
    );
    expect(headers['content-security-policy']).not.toContain('unsafe');
    expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'x-frame-options': 'DENY' });
    expect(headers['strict-transport-security']).toMatch(/max-age=\d{8}/);
    expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
  }
  expect(responses[0].text).toMatch(/<script[^>]* src=/);
  expect(responses[0].text).not.toMatch(/<script(?![^>]* src=)/);
});

test('O5 the trusted origin never comes from Host or forwarded headers', async () => {
  const server = await ownServer({ SUBROSA_TLS: 'off', SUBROSA_TRUSTED_PROXIES: '127.0.0.1' });
  const forged = {
    origin: FOREIGN,
    host: 'elsewhere.example',
    'x-forwarded-host': 'elsewhere.example',
    'x-forwarded-proto': 'https',
    forwarded: 'host=elsewhere.example;proto=https',
  };
  expect((await server.client().setup(OWNER, FIRST_RUN_PASSWORD, forged)).body.code).toBe('untrusted_origin');
  const owner = await server.setUp();
  for (const route of (await allRoutes()).filter(
    (one) => changesState(one) && !needsSignIn(one) && !isForCompanions(one),
  )) {
    expect((await server.client().post(pathOf(route), OWNER, forged)).body.code).toBe('untrusted_origin');
  }
  expect((await owner.post('/recordings', {}, forged)).body.code).toBe('untrusted_origin');
});

test('O2 no near miss of the origin is trusted, as Origin or as Referer', () => {
  const trusted = 'https://meet.example.org:8443';
  const insert = fc.string({ unit: fc.constantFrom(...'.:@-/\\?#%a08 '), maxLength: 4 });
  fc.assert(
    fc.property(fc.nat(trusted.length), fc.nat(6), insert, fc.webPath(), (at, cut, text, path) => {
      const edited = trusted.slice(0, at) + text + trusted.slice(at + cut);
      expect(judgeOrigin({ origin: edited, referer: trusted }, trusted)).toBe(
        edited === trusted ? 'trusted' : 'foreign',
      );
      expect(judgeOrigin({ referer: `${trusted}${path}?${text}` }, trusted)).toBe('trusted');
      for (const referer of [
        `${trusted}${text.replace(/[/\\?#]/g, '')}@elsewhere.example/`,
        `${FOREIGN}/${edited}`,
        `${trusted}0${text}`,
      ]) {
        expect(judgeOrigin({ referer }, trusted)).toBe('foreign');
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('O5 a forwarded address counts only from a configured proxy', async () => {
  await shared.server.client().post('/login/session', OWNER, { 'x-forwarded-for': '192.0.2.7' });
  expect((await shared.owner.get('/audit?action=sign_in')).body.items[0].address).toBe('127.0.0.1');
});
