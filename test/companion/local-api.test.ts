import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { decodeJwt, SignJWT } from 'jose';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { tally } from '../support/client.ts';
import { startCompanion } from '../support/companion.ts';
import { startFrontedServer } from '../support/front.ts';

const FOREIGN = 'https://elsewhere.example';
const PREFLIGHT = { 'access-control-request-method': 'POST' };
let front;
let owner;
let origin;
let companion;

const tokenFor = async (...actions) => (await owner.post('/companion/local-tokens', { actions })).body.token;
const statusOf = async (...call) => (await companion.call(...call)).status;

beforeAll(async () => {
  [front, companion] = await Promise.all([startFrontedServer(), startCompanion()]);
  ({ owner } = front);
  ({ origin } = front.server);
});
afterAll(() => Promise.all([companion.stop(), front.stop()]));

// Each test begins with a running Companion that is not paired, and a server that has heard of none.
beforeEach(async () => {
  front.onRequest = () => false;
  await companion.actions.disconnect();
  for (const { id } of (await owner.get('/companion/pairings')).body.items)
    await owner.delete(`/companion/pairings/${id}`);
  Object.assign(front, { connections: 0, requests: [] });
});

test('C19 C1 the port is open only while a code is live, and five wrong codes end that with no call out', async () => {
  const code = await companion.actions.startPairing();
  expect(await statusOf('GET', '/status', { origin })).toBe('dropped');
  for (let n = 0; n < 5; n++) expect((await companion.submitCode(owner, 'AAAA-AAAA')).body.code).toBe('wrong_code');
  await expect.poll(async () => (await companion.submitCode(owner, code)).status).toBe('closed');
  expect(front.connections).toBe(0);
});

test('C14 C15 a target other than the https origin of the page is refused, with the right code too', async () => {
  const code = await companion.actions.startPairing();
  const changes = [
    { origin: FOREIGN },
    { origin: 'null' },
    { api_port: front.server.port },
    { api_host: '127.0.0.1' },
    { api_protocol: 'http', origin: `http://localhost:${front.port}` },
    { api_host: 'user@localhost' },
    { api_host: 'LOCALHOST' },
  ];
  for (const change of changes)
    expect((await companion.submitCode(owner, code, change)).body.code).toBe('invalid_target');
  expect(front.connections).toBe(0);
});

test('C4 C19 a new code ends the old one, and of simultaneous right ones, however typed, one wins', async () => {
  const old = (await companion.command('pair')).stdout.trim();
  const code = await companion.actions.startPairing();
  expect([old, code]).toEqual(Array(2).fill(expect.stringMatching(/^[A-Z2-9]{4}-[A-Z2-9]{4}$/)));
  expect((await companion.submitCode(owner, old)).status).toBe(403);
  const typed = ` ${code.toLowerCase().replace('-', ' ')} `;
  expect(tally(await Promise.all(Array.from({ length: 8 }, () => companion.submitCode(owner, typed))))[200]).toBe(1);
  expect((await companion.submitCode(owner, code)).status).toBe('dropped');
  expect(await front.pairings()).toHaveLength(1);
  expect(await companion.actions.status()).toMatchObject({ paired: true, backend: origin, username: 'owner' });
});

test('C1 a request needs a token and a loopback Host with the port, and only loopback is listened on', async () => {
  await companion.pair(owner);
  const { port } = companion;
  const token = await tokenFor('status:read');
  for (const host of [`127.0.0.1:${port}`, `localhost:${port}`, `[::1]:${port}`]) {
    expect(await statusOf('GET', '/status', { origin, token, headers: { host } })).toBe(200);
  }
  for (const host of ['localhost', `localhost:${port + 1}`, `elsewhere.example:${port}`, `localhost.:${port}`]) {
    expect(await statusOf('GET', '/status', { origin, token, headers: { host } })).toBe('dropped');
  }
  // A listener on every address would take this loopback address too.
  const [error] = await once(connect({ host: '127.0.0.2', port }), 'error');
  expect(error.code).toMatch(/ECONNREFUSED|ETIMEDOUT|EADDRNOTAVAIL/);
});

test('C2 without a valid token nothing is answered, and preflights only for the paired origin', async () => {
  await companion.pair(owner);
  const token = await tokenFor('status:read');
  const unanswered = [
    ['GET', '/status', { origin }],
    ['GET', '/', { origin, token }],
    ['GET', '/status', { origin, token: `${token}x` }],
    ['GET', '/status', { origin, token: owner.cookie }],
    ['OPTIONS', '/status', { origin: FOREIGN, headers: PREFLIGHT }],
    ['OPTIONS', '/pair/complete', { origin, headers: PREFLIGHT }],
  ];
  for (const call of unanswered) expect(await statusOf(...call), JSON.stringify(call)).toBe('dropped');
  const { headers } = await companion.call('OPTIONS', '/status', { origin, headers: PREFLIGHT });
  expect(headers['access-control-allow-origin']).toBe(origin);

  const host = `Host: 127.0.0.1:${companion.port}\r\n`;
  const extras = [
    'Expect: 100-continue',
    'Expect: other',
    'Connection: upgrade\r\nUpgrade: websocket',
    `Cookie: ${'x'.repeat(9000)}`,
  ];
  for (const text of [
    'nonsense\r\n',
    'GET /status HTTP/1.1\r\n',
    ...extras.map((extra) => `GET /status HTTP/1.1\r\n${host}${extra}\r\n`),
  ]) {
    const socket = connect({
      host: '127.0.0.1',
      port: companion.port,
      ca: readFileSync(join(companion.folder, 'tls', 'ca.pem')),
    });
    socket.write(`${text}\r\n`);
    expect(await socket.toArray().catch(() => []), text.slice(0, 80)).toEqual([]);
  }
});

test('C3 no local route starts a pairing, repairs or disconnects, and native actions need the owner', async () => {
  await companion.pair(owner);
  const actions = ['status:read', 'devices:read', 'levels:read', 'recording:start', 'recording:stop'];
  for (const path of ['/pair/start', '/repair', '/firefox', '/disconnect', '/uninstall', '/quit']) {
    expect(await statusOf('POST', path, { origin, token: await tokenFor(...actions) })).toBe('dropped');
  }
  expect(Object.keys((await companion.control(owner, 'status:read')).body).sort()).toEqual([
    'problem',
    'recording',
    'state',
    'waiting_seconds',
  ]);
  for (const name of ['', 'control.sock', 'pairing.secret', 'config.json'])
    expect(statSync(join(companion.folder, name)).mode & 0o077).toBe(0);
});

test('C20 a control token lives 2 minutes, and is bound to origin, pairing, secret version and actions', async () => {
  await companion.pair(owner);
  const claims = decodeJwt(await tokenFor('status:read'));
  expect(claims.exp - claims.iat).toBe(120);
  const signed = (changes) =>
    new SignJWT({ ...claims, ...changes })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(companion.secrets().control_secret));
  expect(await statusOf('GET', '/status', { origin, token: await signed({}) })).toBe(200);
  const changes = [
    { iat: claims.iat - 121, exp: claims.exp - 121 },
    { exp: claims.exp + 1 },
    { origin: FOREIGN },
    { pairing_id: 'other' },
    { secret_version: 2 },
    { actions: ['levels:read'] },
    { aud: 'subrosa' },
  ];
  for (const change of changes)
    expect(await statusOf('GET', '/status', { origin, token: await signed(change) }), JSON.stringify(change)).toBe(
      'dropped',
    );
  for (const other of [FOREIGN, undefined])
    expect(await statusOf('GET', '/status', { origin: other, token: await signed({}) })).toBe('dropped');
});

test('C20 a state-changing token works once, across a restart too', async () => {
  await companion.pair(owner);
  const token = await tokenFor('recording:stop');
  const stop = () => statusOf('POST', '/stop', { origin, token });
  // 409: it is let in, and there is nothing to stop.
  expect((await Promise.all([stop(), stop(), stop()])).sort()).toEqual([409, 'dropped', 'dropped']);
  await companion.restart('SIGKILL');
  expect([await stop(), (await companion.control(owner, 'recording:stop')).status]).toEqual(['dropped', 409]);
});

test('C7 the control secret is renewed when it is due, or when the answer to a renewal was lost', async () => {
  await companion.pair(owner);
  const path = join(companion.folder, 'pairing.secret');
  const old = await tokenFor('status:read');
  await companion.kill();
  writeFileSync(path, readFileSync(path, 'utf8').replace(/"renew_at":\d+/, '"renew_at":0'));
  await companion.start();
  await expect.poll(() => companion.secrets().secret_version).toBe(2);
  front.server.sql('update pairings set secret_version = 7');
  await companion.restart();
  await expect.poll(async () => (await companion.control(owner, 'status:read')).status).toBe(200);
  expect([companion.secrets().secret_version, await statusOf('GET', '/status', { origin, token: old })]).toEqual([
    8,
    'dropped',
  ]);
});

test('C5 C19 wrong codes, a redirect and a failed confirmation each leave the working pairing as it was', async () => {
  await companion.pair(owner);
  const before = companion.secrets();
  const code = await companion.actions.startPairing();
  expect((await companion.submitCode(owner, 'AAAA-AAAA')).status).toBe(403);
  await companion.actions.enableFirefox().catch(() => {});
  expect((await companion.submitCode(owner, code)).status).toBe('dropped');

  const faults = [
    (path, _when, response) =>
      path === '/companion/redeem' && response.writeHead(307, { location: `${origin}/api/v1/elsewhere` }),
    (path, when) => path === '/companion/confirm' && when === 'after',
  ];
  for (const fault of faults) {
    front.onRequest = fault;
    expect((await companion.submitCode(owner, await companion.actions.startPairing())).body.code).toBe(
      'pairing_failed',
    );
    expect(companion.secrets()).toEqual(before);
  }
  front.onRequest = () => false;
  expect(front.requests.map(({ path }) => path)).not.toContain('/elsewhere');
  await expect.poll(front.pairings).toMatchObject([{ id: before.pairing_id }]);
});

test('C6 C11 a server whose certificate changed gets no request, until pairing again replaces the pin', async () => {
  await companion.pair(owner);
  const before = companion.secrets();
  await companion.kill();
  await front.changeCertificate();
  front.requests.length = 0;
  await companion.start();
  await expect.poll(async () => (await companion.control(owner, 'status:read')).body.state).toBe('pair_again');
  expect(front.requests).toEqual([]);

  const id = await companion.pair(owner);
  expect(companion.secrets().pin).not.toBe(before.pin);
  await expect.poll(front.pairings).toMatchObject([{ id }]);
  expect(JSON.stringify(front.requests)).not.toContain(before.credential);
});

test('C20 T8 once it has heard that its pairing was revoked, no earlier token and no command starts it', async () => {
  await companion.pair(owner);
  const [stop, start] = [await tokenFor('recording:stop'), await tokenFor('recording:start')];
  await owner.delete(`/companion/pairings/${companion.secrets().pairing_id}`);
  await companion.actions.repair().catch(() => {});
  await expect.poll(async () => (await companion.actions.status()).state).toBe('pair_again');
  expect(await statusOf('POST', '/stop', { origin, token: stop })).toBe('dropped');
  expect(await statusOf('POST', '/start', { origin, token: start })).toBe('dropped');
  await expect(companion.actions.record('start')).rejects.toThrow('not paired');
});

test('L1 L2 the log and the terminal hold no code and no secret', async () => {
  const id = await companion.pair(owner);
  await companion.control(owner, 'status:read');
  await owner.delete(`/companion/pairings/${id}`);
  await companion.actions.repair().catch(() => {});
  const code = await companion.actions.startPairing();
  await companion.submitCode(owner, code, { grant: 'spent' });
  const log = readFileSync(join(companion.folder, 'companion.log'), 'utf8');
  const { credential, control_secret } = companion.secrets();
  expect(log).toContain('Pairing failed');
  for (const secret of [code, credential, control_secret]) expect(log + companion.output).not.toContain(secret);
});

test.for(['up', 'down'])('C13 disconnect ends in the first-run state, with the server %s', async (condition) => {
  const id = await companion.pair(owner);
  const { credential, pin } = companion.secrets();
  let heldWhenTold;
  front.onRequest = async (path, _when, response) => {
    if (path === '/companion/disconnect') heldWhenTold = (await companion.actions.status()).paired;
    return condition === 'down' && response.destroy();
  };
  expect((await companion.actions.disconnect()).join()).toMatch(condition === 'up' ? /server\.$/ : /could not be told/);
  expect(heldWhenTold).toBe(false);
  expect((await front.pairings()).map((pairing) => pairing.id)).toEqual(condition === 'up' ? [] : [id]);
  expect(await companion.actions.status()).toMatchObject({ paired: false, backend: null, is_first_run: true });
  expect(await statusOf('GET', '/status', { origin })).toBe('closed');
  const files = readdirSync(companion.folder, { recursive: true }).map((name) => join(companion.folder, name));
  for (const path of files.filter((one) => statSync(one).isFile())) {
    for (const secret of [credential, pin]) expect(readFileSync(path, 'utf8')).not.toContain(secret);
  }
});

test('C1 quitting while the port is being opened leaves nothing running', async () => {
  onTestFinished(() => companion.restart());
  await Promise.all([companion.actions.startPairing().catch(() => {}), companion.actions.quit()]);
  expect(await companion.exited).toEqual([0, null]);
});

test('C17 trust in an older config.json is dropped at start, and the user is asked to pair again', async () => {
  const path = join(companion.folder, 'config.json');
  await companion.kill();
  writeFileSync(
    path,
    JSON.stringify({
      api_host: 'localhost',
      api_token: 'marked',
      tls: { fingerprint: 'marked' },
      devices: { mic: 'usb' },
    }),
  );
  await companion.start();
  expect(readFileSync(path, 'utf8')).not.toMatch(/marked|localhost/);
  const { paired, devices, warnings } = await companion.actions.status();
  expect([paired, devices.mic, warnings.join()]).toEqual([false, 'usb', expect.stringContaining('pair again')]);
});
