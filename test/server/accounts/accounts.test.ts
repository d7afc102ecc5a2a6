import { beforeEach, expect, test } from 'vitest';
import { slowRequest, tally } from '../../support/client.ts';
import { ownServer, sharedServer } from '../../support/lifetimes.ts';
import { allRoutes, needsSignIn, pathOf } from '../../support/routes.ts';

const shared = sharedServer();
const PASSWORD = 'seven herons on the weir';

async function invite(admin, role = 'user') {
  const { id, url } = (await admin.post('/invitations', { role })).body;
  return { id, token: new URL(url).hash.slice(1) };
}

function accept({ token }, username) {
  return shared.server.client().post('/invitations/accept', { token, username, password: PASSWORD, role: 'owner' });
}

beforeEach(() => {
  shared.server.sql('delete from throttles');
});

test('A1 an admin cannot grant, invite to or act on the owner role', async () => {
  const { owner } = shared;
  const [admin, user] = [await owner.addUser('admin'), await owner.addUser()];
  const ownerPath = `/users/${owner.user.id}`;
  const [{ jti }] = (await owner.get('/users/me/sessions')).body.items;
  const refused = await Promise.all([
    admin.post('/users', { username: 'usurper', password: PASSWORD, role: 'owner' }),
    admin.post('/invitations', { role: 'owner' }),
    admin.delete(`/invitations/${(await invite(owner, 'owner')).id}`),
    ...[admin, user].map((client) => admin.patch(`/users/${client.user.id}`, { role: 'owner' })),
    ...[{ role: 'user' }, { is_active: false }, { password: PASSWORD }].map((change) => admin.patch(ownerPath, change)),
    admin.post(`${ownerPath}/sessions/revoke-all`),
    admin.get(`${ownerPath}/sessions`),
    admin.delete(`${ownerPath}/sessions/${jti}`),
    admin.patch(`/users/${admin.user.id}`, { password: PASSWORD }),
  ]);
  expect(refused.map(({ body }) => body.code)).toEqual(Array(12).fill('forbidden'));
  expect((await admin.patch(`/users/${user.user.id}`, { role: 'admin' })).body.role).toBe('admin');
  expect((await user.get('/users')).status).toBe(200);
});

test('A1 the last owner cannot be demoted or deactivated, even when another is inactive', async () => {
  const { owner } = shared;
  await owner.patch(`/users/${(await owner.addUser('owner')).user.id}`, { is_active: false });
  for (const change of [{ role: 'admin' }, { is_active: false }]) {
    expect((await owner.patch(`/users/${owner.user.id}`, change)).body.code).toBe('last_owner');
  }
  expect((await owner.get('/users/me')).body).toMatchObject({ role: 'owner', is_active: true });
});

test('A1 of two owners who demote each other at once, one wins', async () => {
  const server = await ownServer();
  const first = await server.setUp();
  const second = await first.addUser('owner');
  // A third owner, so that only the check of the caller's present role can refuse the loser.
  await first.addUser('owner');
  // The first use of a token is noted once its request has been let in.
  await first.signIn(first.credentials);
  const finishes = [
    slowRequest(first, 'PATCH', `/users/${second.user.id}`, { role: 'user' }),
    slowRequest(second, 'PATCH', `/users/${first.user.id}`, { role: 'user' }),
  ];
  await expect.poll(() => server.sql('select jti from issued_tokens where last_used_at is not null')).toHaveLength(2);
  expect(tally(await Promise.all(finishes.map((finish) => finish())))).toEqual({ 200: 1, 403: 1 });
  expect(server.sql("select id from users where role = 'owner'")).toHaveLength(2);
});

test('A6 of 20 simultaneous uses of an invitation one wins, with the role that was offered', async () => {
  const invitation = await invite(shared.owner, 'admin');
  const uses = await Promise.all(Array.from({ length: 20 }, (_, n) => accept(invitation, `racer${n}`)));
  expect(tally(uses)).toEqual({ 201: 1, 403: 19 });
  expect(shared.server.sql("select role from users where username like 'racer%'")).toEqual([{ role: 'admin' }]);
});

test('A6 an invitation is stored hashed, and outlives a taken name', async () => {
  const invitation = await invite(shared.owner);
  expect(shared.server.stores(invitation.token)).toBe(false);
  expect((await accept(invitation, 'ＯWNER')).status).toBe(409);
  expect((await accept(invitation, 'newcomer')).status).toBe(201);
});

test("A6 an invitation ends when it expires, is withdrawn, or its maker's rights do", async () => {
  const { server, owner } = shared;
  const [demoted, deactivated] = [await owner.addUser('admin'), await owner.addUser('admin')];
  const invitations = await Promise.all([owner, owner, demoted, deactivated].map((admin) => invite(admin)));
  server.sql('update invitations set expires_at = ? where id = ?', Date.now() - 1, invitations[0].id);
  await owner.delete(`/invitations/${invitations[1].id}`);
  await owner.patch(`/users/${demoted.user.id}`, { role: 'user' });
  await owner.patch(`/users/${deactivated.user.id}`, { is_active: false });
  await owner.patch(`/users/${deactivated.user.id}`, { is_active: true });
  for (const invitation of invitations)
    expect((await accept(invitation, 'latecomer')).body.code).toBe('invalid_invitation');
});

test.for(['created', 'reset', 'reset from a shell'])(
  'A6 a password %s by someone else must be changed first',
  async (how) => {
    const { server, owner } = shared;
    const credentials = { username: `user ${how}`, password: PASSWORD };
    const { id } = (
      await (how === 'created' ? owner.post('/users', credentials) : accept(await invite(owner), credentials.username))
    ).body;
    if (how === 'reset') await owner.patch(`/users/${id}`, { password: PASSWORD });
    if (how === 'reset from a shell') {
      credentials.password = (await server.command(['users', 'reset-password', credentials.username])).stdout.trim();
    }

    const browser = await server.client().signIn(credentials);
    expect(browser.user.must_change_password).toBe(true);
    const script = await browser.withToken();
    const routes = (await allRoutes()).filter((route) => needsSignIn(route) && route.access !== 'any-sign-in');
    for (const route of routes.filter(({ method }) => method !== 'HEAD')) {
      const client = how === 'reset' ? script : browser;
      expect((await client.send(route.method, pathOf(route))).body.code, route.url).toBe('password_change_required');
    }
    const change = (new_password) =>
      browser.put('/users/me/password', { current_password: credentials.password, new_password });
    expect((await change(credentials.password)).status).toBe(400);
    await change('a password of my own');
    expect((await browser.get('/recordings')).status).toBe(200);
  },
);
