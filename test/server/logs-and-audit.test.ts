import { rmSync } from 'node:fs';
import { connect } from 'node:tls';
import { beforeAll, expect, test } from 'vitest';
import { Client, fixture } from '../support/client.ts';
import { readRing } from '../support/jwt.ts';
import { sharedServer } from '../support/lifetimes.ts';
import { allRoutes } from '../support/routes.ts';
import { FIRST_RUN_PASSWORD, OWNER } from '../support/server.ts';
import { enableTotp } from '../support/totp.ts';

const shared = sharedServer({ SUBROSA_LOG_LEVEL: 'trace' });
const FORGED_LINE = 'x\n{"level":"info","msg":"forged"}';
const responses = [];
/** Secrets that the server must never give back. */
const typed = [
  FIRST_RUN_PASSWORD,
  OWNER.password,
  'marked-wrong-password',
  'marked-new-password',
  'marked-reset-password',
];
/** Secrets that the server makes, and shows in one response. */
const shownOnce = [];
let member;
let meeting;
/** The audit trail at the end of the journey, before any test adds to it. */
let trail;

async function sendRaw({ port, certificate }, text) {
  const socket = connect({ host: '127.0.0.1', port, ca: certificate });
  socket.write(text);
  responses.push((await socket.toArray()).join(''));
  return responses.at(-1);
}

// One user's whole journey, mistakes and a server fault included, at the most verbose level.
beforeAll(async () => {
  const { server, owner } = shared;
  const { send } = Client.prototype;
  Client.prototype.send = async function (...args) {
    const response = await send.apply(this, args);
    responses.push(JSON.stringify([response.headers, response.text]));
    return response;
  };
  const [, , wrong, changed, reset] = typed;
  const stranger = server.client();
  await stranger.setup(OWNER, FIRST_RUN_PASSWORD);
  for (const username of ['owner', wrong, FORGED_LINE])
    await stranger.post('/login/session', { username, password: wrong });
  await stranger.post('/login/session', `{"password": "${wrong}" oops`, { 'content-type': 'application/json' });
  await stranger.post('/login/session', { username: 'owner', password: [wrong] });
  await stranger.post('/login/access-token', `username=owner&password=${wrong}`, {
    'content-type': 'application/x-www-form-urlencoded',
  });
  for (const path of [`/users/me?access_token=${wrong}`, `/missing/${wrong}`, `/recordings/%zz${wrong}`]) {
    await stranger.get(path, { authorization: `Bearer ${wrong}`, cookie: `__Host-session=${wrong}` });
  }
  await sendRaw(server, `GET / HTTP/1.1\r\nAuthorization: Bearer ${wrong}\r\nbroken header\r\n\r\n`);

  const { url } = (await owner.post('/invitations', {})).body;
  const token = new URL(url).hash.slice(1);
  const credentials = { username: 'member', password: 'marked-first-password' };
  await stranger.post('/invitations/accept', { ...credentials, token });
  member = await server.client().signIn(credentials);
  const { secret, recoveryCodes } = await enableTotp(member);
  const { access_token, jti } = (
    await member.post('/users/me/tokens', { ...credentials, name: FORGED_LINE, expires_in_days: 1 })
  ).body;
  const script = server.client({ bearer: access_token });
  typed.push(credentials.password, ...Object.values(readRing(server).keys));
  shownOnce.push(token, secret, ...recoveryCodes, access_token, member.cookie);

  meeting = (await script.processed((await script.importFile(fixture('sentence.wav'), 'Takeover.wav')).body.id)).id;
  await script.search('monday needle');
  await script.get(`/recordings/${meeting}/export?format=srt`);
  await script.get('/audit');
  await member.post('/recordings', { title: FORGED_LINE }, { origin: 'https://elsewhere.example' });
  for (const path of server.files('audio')) rmSync(path, { force: true });
  await script.get(`/recordings/${meeting}/audio?password=${wrong}`);
  await member.delete(`/recordings/${meeting}`);
  await member.delete(`/users/me/sessions/${jti}`);
  await member.put('/users/me/password', { current_password: credentials.password, new_password: changed });
  await member.post('/login/logout');
  await member.signIn({ username: 'member', password: changed, totp: recoveryCodes[0] });
  await owner.post(`/users/${member.user.id}/sessions/revoke-all`);
  await owner.patch(`/users/${member.user.id}`, { password: reset, role: 'admin', is_active: false });
  for (const path of ['/audit', '/users', '/invitations', '/system/keys', '/users/me/sessions']) await owner.get(path);
  Client.prototype.send = send;
  trail = await owner.get('/audit');
});

test('L1 B5 no secret of a whole journey is in the logs, the data folder or a response', () => {
  const { server } = shared;
  expect(server.output).toMatch(/"route":"\/api\/v1\/search".*ENOENT/s);
  for (const secret of [...typed, ...shownOnce]) {
    expect(server.output, secret).not.toContain(secret);
    expect(server.stores(secret, '.secret_keys.json'), secret).toBe(false);
    expect(
      responses.filter((text) => text.includes(secret)),
      secret,
    ).toHaveLength(typed.includes(secret) ? 0 : 1);
  }
});

test('L2 the logs hold no transcript text, title or search term, and no forged line', () => {
  const { output } = shared.server;
  expect(responses.join()).toMatch(/Monday morning/i);
  expect(output).not.toMatch(/monday|needle|takeover|forged/i);
});

test('L3 the trail says who did what to whom, when and from where, and names no title', () => {
  const { text, body } = trail;
  expect(body.items.toReversed().map(({ actor, action, target }) => [actor, action, target].join(' ').trim())).toEqual([
    'owner setup',
    'owner sign_in',
    'request_refused',
    'sign_in_failed owner',
    'sign_in_failed',
    'sign_in_failed',
    'sign_in_failed owner',
    'owner invitation_created',
    'member invitation_accepted',
    'member sign_in',
    'member totp_enabled',
    'member token_created',
    'member meeting_exported',
    'member request_refused',
    'member request_refused',
    'member meeting_deleted',
    'member token_revoked member',
    'member password_changed',
    'member sign_out',
    'member recovery_code_used',
    'member sign_in',
    'owner all_tokens_revoked member',
    'owner password_reset member',
    'owner role_changed member',
    'owner user_deactivated member',
  ]);
  expect(new Set(body.items.map(({ address }) => address))).toEqual(new Set(['127.0.0.1']));
  expect(text).toContain(meeting);
  expect(text).not.toMatch(/takeover/i);
});

test('L3 the trail can be filtered and paged, and a flood of refusals adds one line', async () => {
  const { server, owner } = shared;
  const found = async (filter) => (await owner.get(`/audit?${new URLSearchParams(filter)}`)).body.items;
  const [change] = await found({ action: 'role_changed', user_id: member.user.id, address: '127.0.0.1' });
  expect(change.detail).toBe('user to admin');
  expect(await found({ since: change.at, until: change.at })).toContainEqual(change);
  expect((await found({ cursor: change.id }))[0].action).toBe('password_reset');
  for (const filter of [
    { address: '192.0.2.1' },
    { until: '2000-01-01T00:00:00Z' },
    { since: '2999-01-01T00:00:00Z' },
  ]) {
    expect(await found(filter)).toEqual([]);
  }
  const before = (await found({})).length;
  for (let n = 0; n < 5; n++) await server.client().post('/login/session', OWNER, { origin: 'null' });
  expect(await found({})).toHaveLength(before + 1);
});

test('L3 no route edits the trail, and the database refuses to', async () => {
  const methods = (await allRoutes()).filter(({ url }) => url.includes('audit')).map(({ method }) => method);
  expect(methods).toEqual(['GET', 'HEAD']);
  expect(() => shared.server.sql('delete from audit_events')).toThrow('append-only');
  expect(() => shared.server.sql('update audit_events set actor_id = null')).toThrow('append-only');
});

test('oversized headers and bodies are refused, naming the limit', async () => {
  const { server } = shared;
  const start = 'POST /api/v1/login/session HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n';
  expect(await sendRaw(server, `${start}Cookie: ${'x'.repeat(17_000)}\r\n\r\n`)).toMatch(
    /^HTTP\/1.1 431.*16384 bytes/s,
  );
  expect(await sendRaw(server, `${start}Content-Length: 65537\r\n\r\n`)).toMatch(/^HTTP\/1.1 413.*65536 bytes/s);
});
