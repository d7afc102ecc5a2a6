import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import { tally } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { allRoutes, pathOf, statusOf } from '../../support/routes.ts';

const shared = sharedServer();
const DEVICE = { name: 'Laptop', port: 12_345 };

async function grantFor(user) {
  return (await user.post('/companion/grants')).body.grant;
}

function redeem(grant, headers) {
  return shared.server.client().post('/companion/redeem', { grant, ...DEVICE }, headers);
}

/** Plays a Companion's part, and gives clients with its credential and with its access token. */
async function pair(user) {
  const pairing = (await redeem(await grantFor(user))).body;
  const companion = shared.server.client({ bearer: pairing.credential });
  await companion.post('/companion/confirm', {});
  const uploader = shared.server.client({
    bearer: (await companion.post('/companion/access-token')).body.access_token,
  });
  return {
    ...pairing,
    companion,
    uploader,
    canUpload: async () => (await uploader.post('/recordings', {})).status === 201,
  };
}

test('C18 a grant works once, for 60 seconds, and never for a request with an Origin or a cookie', async () => {
  const { server, owner } = shared;
  const grant = await grantFor(owner);
  const [{ expires_at }] = server.sql('select expires_at from companion_grants');
  expect(expires_at - Date.now()).toBeLessThanOrEqual(60_000);
  for (const headers of [{ origin: server.origin }, { origin: 'null' }, { cookie: 'a=b' }]) {
    expect((await redeem(grant, headers)).body.code).toBe('forbidden');
  }
  expect(tally(await Promise.all(Array.from({ length: 10 }, () => redeem(grant))))).toEqual({ 200: 1, 403: 9 });

  const expired = await grantFor(owner);
  server.sql('update companion_grants set expires_at = expires_at - 60000');
  expect((await redeem(expired)).body.code).toBe('invalid_grant');
  const ofRevokedSession = await grantFor(owner);
  await owner.post('/users/me/sessions/revoke-all');
  expect((await redeem(ofRevokedSession)).body.code).toBe('invalid_grant');
});

test('C10 a pairing opens nothing until it is confirmed', async () => {
  const user = await shared.owner.addUser();
  const companion = shared.server.client({ bearer: (await redeem(await grantFor(user))).body.credential });
  expect((await companion.post('/companion/access-token')).status).toBe(401);
  expect((await user.post('/companion/local-tokens', { actions: ['status:read'] })).status).toBe(404);
});

test('C7 the data folder holds neither the credential nor the control secret, which expires and is renewed', async () => {
  const { server, owner } = shared;
  const { credential, control_secret, companion, pairing_id } = await pair(owner);
  for (const secret of [credential, control_secret]) {
    expect(server.stores(secret)).toBe(false);
  }
  const localToken = () => owner.post('/companion/local-tokens', { actions: ['status:read'], pairing_id });
  server.sql('update pairings set secret_expires_at = secret_expires_at - 12 * 3600000');
  expect((await localToken()).status).toBe(409);
  expect((await companion.post('/companion/control-secret')).body.secret_version).toBe(2);
  expect(decodeJwt((await localToken()).body.token)).toMatchObject({ secret_version: 2 });
});

test("T7 a Companion's token outlives its user's, and ends with its secret version or its pairing", async () => {
  const user = await shared.owner.addUser();
  const [renewed, revoked] = [await pair(user), await pair(user)];
  await user.post('/users/me/sessions/revoke-all');
  expect([await renewed.canUpload(), await revoked.canUpload()]).toEqual([true, true]);
  await renewed.companion.post('/companion/control-secret');
  await user.delete(`/companion/pairings/${revoked.pairing_id}`);
  expect([await renewed.canUpload(), await revoked.canUpload()]).toEqual([false, false]);
  expect((await revoked.companion.post('/companion/access-token')).status).toBe(401);
  const { items } = (await shared.owner.get(`/audit?user_id=${user.user.id}`)).body;
  expect(items.map(({ action }) => action)).toEqual(expect.arrayContaining(['companion_paired', 'companion_revoked']));
});

test("T8 a deactivated user's Companions stop, for good", async () => {
  const user = await shared.owner.addUser();
  const { canUpload, companion } = await pair(user);
  for (const is_active of [false, true]) {
    await shared.owner.patch(`/users/${user.user.id}`, { is_active });
    expect([await canUpload(), (await companion.post('/companion/access-token')).status]).toEqual([false, 401]);
  }
});

test('C9 C20 A2 the token only uploads, the credential only keeps up its pairing, and neither reads', async () => {
  const { owner } = shared;
  const { uploader, companion } = await pair(owner);
  const { iat, exp } = decodeJwt(uploader.bearer);
  expect(exp - iat).toBe(300);
  const id = await uploader.createRecording({ title: 'Secret plans' });
  const control = (await owner.post('/companion/local-tokens', { actions: ['status:read'] })).body.token;
  const open = ['anyone', 'bootstrap', 'not-a-browser'];
  for (const route of (await allRoutes()).filter(({ access }) => !open.includes(access))) {
    const refused = [shared.server.client({ bearer: control })];
    if (!route.access.includes('uploader')) refused.push(uploader);
    if (!route.access.includes('pairing')) refused.push(companion);
    for (const client of refused)
      expect(await statusOf(client, route.method, pathOf(route, { id })), route.url).toBe(401);
  }

  expect((await uploader.post('/recordings', { id })).body).toEqual({ id });
  expect((await uploader.putPiece(id, 0, Buffer.alloc(100), 'mic')).status).toBe(200);
  expect((await uploader.post(`/recordings/${id}/finish`, { lengths: { mic: 100 } })).body).toEqual({ id });
  const strangers = await (await pair(await owner.addUser())).uploader.createRecording();
  for (const other of [await owner.createRecording(), strangers]) {
    expect((await uploader.putPiece(other, 0, Buffer.alloc(100), 'mic')).status).toBe(404);
    expect((await uploader.post('/recordings', { id: other })).status).toBe(404);
  }
});

test('C20 text from a Companion is no transcript, and makes no people', async () => {
  const user = await shared.owner.addUser();
  const { uploader } = await pair(user);
  const id = await uploader.upload(Buffer.from('WEBVTT\n\n00:01.000 --> 00:02.000\n<v Ana Lima>Hello.\n'));
  expect(await user.processed(id)).toMatchObject({ status: 'failed', speakers: [] });
  expect((await user.get('/people')).body.items).toEqual([]);
});

test('C20 only the user who paired a Companion sees, controls or revokes it', async () => {
  const { server, owner } = shared;
  const user = await owner.addUser();
  const { pairing_id, companion } = await pair(user);
  expect((await owner.post('/companion/local-tokens', { actions: ['status:read'], pairing_id })).status).toBe(404);
  expect((await owner.delete(`/companion/pairings/${pairing_id}`)).status).toBe(404);
  await (await pair(owner)).companion.post('/companion/confirm', { replaces: pairing_id });
  expect((await owner.get('/companion/pairings')).text).not.toContain(pairing_id);

  const stateOf = async () => (await user.get('/companion/pairings')).body.items[0].state;
  await companion.post('/companion/state', { ...DEVICE, state: 'needs_repair' });
  expect(await stateOf()).toBe('needs_repair');
  server.sql('update pairings set last_seen_at = last_seen_at - 61000');
  expect(await stateOf()).toBe('offline');
});
