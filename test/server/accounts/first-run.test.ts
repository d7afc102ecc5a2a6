import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { ownServer, stoppedServer } from '../../support/lifetimes.ts';
import { childrenOf } from '../../support/processes.ts';
import { describeWith } from '../../support/programs.ts';
import { allRoutes, needsSignIn, pathOf, statusOf } from '../../support/routes.ts';
import { FIRST_RUN_PASSWORD, OWNER } from '../../support/server.ts';

const SECRET_AS_SENT = Buffer.from(FIRST_RUN_PASSWORD).toString('latin1');

test('B1 only the first-run password creates the owner', async () => {
  const server = await ownServer();
  const client = server.client();
  for (const wrong of ['', 'guess', FIRST_RUN_PASSWORD.slice(0, -1), `${FIRST_RUN_PASSWORD}x`]) {
    expect((await client.setup(OWNER, wrong)).status).toBe(403);
  }
  expect(server.sql('select * from users')).toEqual([]);
  expect((await client.setup(OWNER, FIRST_RUN_PASSWORD)).body).toMatchObject({ username: 'owner', role: 'owner' });
});

test('B2 the secret counts only in the Bootstrap header, as UTF-8 bytes', async () => {
  const client = (await ownServer()).client();
  const elsewhere = [
    client.post('/system/setup', { ...OWNER, first_run_password: FIRST_RUN_PASSWORD }),
    client.post(`/system/setup?first_run_password=${encodeURIComponent(FIRST_RUN_PASSWORD)}`, OWNER),
    client.post('/system/setup', OWNER, { authorization: `Bearer ${SECRET_AS_SENT}` }),
    client.post('/system/setup', OWNER, { authorization: SECRET_AS_SENT }),
  ];
  expect((await Promise.all(elsewhere)).map(({ status }) => status)).toEqual([403, 403, 403, 403]);
  expect((await client.post('/system/setup', OWNER, { authorization: `Bootstrap ${SECRET_AS_SENT}` })).status).toBe(
    201,
  );
});

test('B3 setup is off, and names the variable, until the server restarts with it', async () => {
  const server = await ownServer({ FIRST_RUN_PASSWORD: undefined });
  const refusal = { status: 503, body: { detail: expect.stringContaining('FIRST_RUN_PASSWORD') } };
  expect(await server.client().setup(OWNER, '')).toMatchObject(refusal);
  await server.restart({ FIRST_RUN_PASSWORD: '  ' });
  expect(await server.client().setup(OWNER, '  ')).toMatchObject(refusal);
  await server.restart({ FIRST_RUN_PASSWORD });
  expect((await server.client().setup(OWNER, FIRST_RUN_PASSWORD)).status).toBe(201);
});

test('B4 after setup the secret opens nothing, even with every user gone', async () => {
  const server = await ownServer();
  await server.setUp();
  for (const route of (await allRoutes()).filter(needsSignIn)) {
    const headers = { authorization: `Bootstrap ${SECRET_AS_SENT}` };
    expect(await statusOf(server.client(), route.method, pathOf(route), headers), route.url).toBe(401);
  }
  server.sql('delete from users');
  await server.restart();
  const again = await server.client().setup({ ...OWNER, username: 'second' }, FIRST_RUN_PASSWORD);
  expect(again.status).toBe(403);
  expect(server.sql('select * from users')).toEqual([]);
});

describeWith('/proc', existsSync('/proc/self/environ'), 'child processes', () => {
  test('B5 the secret is in no response, file, row or child environment', async () => {
    const secret = 'marked-first-run-secret';
    const server = await ownServer({ FIRST_RUN_PASSWORD: secret, SUBROSA_LOG_LEVEL: 'trace' });
    const responses = [
      await server.client().setup({ username: secret, password: OWNER.password }, secret),
      await server.client().setup({ username: 'owner', password: 'short' }, secret),
      await server.client().setup(OWNER, `${secret}!`),
      await server.client().setup(OWNER, secret),
      await server.client().get('/system/status'),
    ];
    const owner = await server.client().signIn(OWNER);
    await owner.post('/recordings/sample');
    let environments;
    function countChildren() {
      // Until it has begun its own program, a child is a copy of the server. One that has just ended throws.
      const begun = childrenOf(server.process.pid).filter(({ command }) => !command.endsWith('subrosa.js serve'));
      environments = begun.map(({ pid }) => readFileSync(`/proc/${pid}/environ`, 'utf8'));
      return environments.length;
    }
    await expect.poll(countChildren).toBeGreaterThan(2);
    await server.kill();
    expect(server.stores(secret)).toBe(false);
    expect(environments.join()).toContain('PATH=');
    for (const text of [JSON.stringify(responses), server.output, ...environments]) {
      expect(text.includes(secret)).toBe(false);
    }
  });
});

test('B6 of 20 simultaneous setups one wins, and the rest get the answer for a wrong secret', async () => {
  const server = await ownServer();
  const wrong = await server.client().setup(OWNER, 'guess');
  const attempts = await Promise.all(
    Array.from({ length: 20 }, (_, n) =>
      server.client().setup({ ...OWNER, username: `owner${n}` }, FIRST_RUN_PASSWORD),
    ),
  );
  const late = await server.client().setup(OWNER, FIRST_RUN_PASSWORD);
  const refused = [...attempts, late].filter(({ status }) => status !== 201);
  expect(refused.map(({ status, text }) => [status, text])).toEqual(Array(20).fill([403, wrong.text]));
  expect(server.sql('select role from users')).toEqual([{ role: 'owner' }]);
});

test('B6 guesses are throttled, even in a burst', async () => {
  const server = await ownServer();
  const guesses = await Promise.all(Array.from({ length: 30 }, (_, n) => server.client().setup(OWNER, `guess${n}`)));
  expect(guesses.filter(({ status }) => status === 403)).toHaveLength(10);
  const right = await server.client().setup(OWNER, FIRST_RUN_PASSWORD);
  expect(right.status).toBe(429);
  expect(Number(right.headers['retry-after'])).toBeGreaterThan(0);
});

test("B6 the README's example secret works on loopback only", async () => {
  const [, example] = /FIRST_RUN_PASSWORD='(.+?)'/.exec(readFileSync(packagePath('README.md'), 'utf8'));
  const server = await stoppedServer({ FIRST_RUN_PASSWORD: example, SUBROSA_HOST: '0.0.0.0' });
  await expect(server.start()).rejects.toThrow(/FIRST_RUN_PASSWORD is the README's example/);
  const behindProxy = { SUBROSA_HOST: undefined, WEB_APP_URL: 'https://subrosa.example.org' };
  await expect(server.restart(behindProxy)).rejects.toThrow(/FIRST_RUN_PASSWORD is the README's example/);
  await server.restart({ WEB_APP_URL: undefined });
  expect((await server.client().setup(OWNER, example)).status).toBe(201);
});
