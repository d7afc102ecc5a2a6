import { randomUUID } from 'node:crypto';
import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import { sharedServer } from '../../support/lifetimes.ts';
import {
  audited,
  confirmedPairing,
  grantFor,
  namedToken,
  REVOCATIONS_OF_ALL,
  redeem,
  secondSession,
  takeOver,
} from '../../support/ways-in.ts';

const shared = sharedServer();
const TEMPORARY = 'borrowed umbrella stand';

const jtiOf = (client) => decodeJwt(client.cookie ?? client.bearer).jti;
const briefly = (items) => items.map(({ kind, id }) => [kind, id]);
const revoke = async (user, jti) => (await user.delete(`/users/me/sessions/${jti}`)).body.made;
const standing = async (user) => briefly((await user.get('/users/me/creations')).body.items);
const addAccount = async (admin, role = 'user') =>
  (await admin.post('/users', { username: randomUUID(), password: TEMPORARY, role })).body;

test('T10 revoking a session shows what it made, and not what others did', async () => {
  const admin = await shared.owner.addUser('admin');
  const stolen = await secondSession(admin);
  await addAccount(admin);
  const account = await addAccount(stolen, 'admin');
  const invited = await stolen.addUser();
  const invitation = (await stolen.post('/invitations', {})).body;
  const [token, pairing] = [await namedToken(stolen), await confirmedPairing(stolen)];
  await revoke(admin, (await namedToken(stolen, 'gone')).jti);

  const made = await revoke(admin, jtiOf(stolen));
  expect(made).toMatchObject([
    { kind: 'pairing', id: pairing.id, name: 'Laptop', made_by: { jti: jtiOf(stolen), address: '127.0.0.1' } },
    { kind: 'token', id: token.jti, name: 'script' },
    { kind: 'invitation', id: invitation.id, role: 'user' },
    { kind: 'account', id: invited.user.id },
    { kind: 'account', id: account.id, name: account.username, role: 'admin', is_direct: true },
  ]);
  expect(await audited(shared.owner, admin, 'creations_remain')).toEqual([
    `pairing ${pairing.id}, token ${token.jti}, invitation ${invitation.id} (user), ` +
      `account "${invited.user.username}" (user), account "${account.username}" (admin)`,
  ]);
});

test.for(Object.keys(REVOCATIONS_OF_ALL))('T10 %s shows the work of tokens that signed out or expired', async (way) => {
  const admin = await shared.owner.addUser('admin');
  const [leaver, expired] = [await admin.withToken(), await namedToken(admin)];
  const [first, second] = [await addAccount(leaver), await addAccount(expired)];
  expect((await leaver.post('/login/logout')).body).toMatchObject({ ok: true, made: [{ id: first.id }] });
  shared.server.sql('update issued_tokens set expires_at = 0 where jti = ?', expired.jti);
  await secondSession(admin);

  const { body } = await REVOCATIONS_OF_ALL[way](admin, shared.owner);
  if (way !== 'a reset from a shell') expect(body.made).toMatchObject([{ id: second.id }, { id: first.id }]);
  expect((await audited(shared.owner, admin, 'creations_remain'))[0]).toBe(
    `account "${second.username}" (user), account "${first.username}" (user)`,
  );
});

test('T10 a chain is followed, also through links that were removed to hide it', async () => {
  const admin = await shared.owner.addUser('admin');
  const stolen = await secondSession(admin);
  const token = await namedToken(stolen);
  const middle = await token.addUser('admin');
  const last = await middle.addUser('admin');
  const prize = await namedToken(last);
  await last.patch(`/users/${middle.user.id}`, { is_active: false });
  await token.post('/login/logout');
  await revoke(admin, (await namedToken(stolen)).jti);
  expect(await revoke(admin, jtiOf(stolen))).toMatchObject([
    { kind: 'token', id: prize.jti, is_direct: false, made_by: { user_id: last.user.id } },
    { kind: 'account', id: last.user.id, is_direct: false },
  ]);
});

test('T10 resets, promotions and reactivations are shown, with what followed, until they are undone', async () => {
  const { owner, server } = shared;
  const [admin, victim, friend, former] = [
    await owner.addUser('admin'),
    await owner.addUser(),
    await owner.addUser(),
    await addAccount(owner),
  ];
  await owner.patch(`/users/${former.id}`, { is_active: false });
  await confirmedPairing(victim);
  const stolen = await admin.withToken();
  await stolen.patch(`/users/${former.id}`, { is_active: true });
  await stolen.patch(`/users/${friend.user.id}`, { role: 'admin' });
  await stolen.patch(`/users/${victim.user.id}`, { password: TEMPORARY });
  const pairing = await confirmedPairing(await takeOver(server, victim.user.username, TEMPORARY));
  expect(briefly(await revoke(admin, jtiOf(stolen)))).toEqual([
    ['pairing', pairing.id],
    ['password_reset', victim.user.id],
    ['promotion', friend.user.id],
    ['reactivation', former.id],
  ]);

  await owner.patch(`/users/${former.id}`, { is_active: false });
  await owner.patch(`/users/${friend.user.id}`, { role: 'user' });
  await owner.patch(`/users/${victim.user.id}`, { password: TEMPORARY });
  await confirmedPairing(await takeOver(server, victim.user.username, TEMPORARY));
  expect(await standing(admin)).toEqual([['pairing', pairing.id]]);
});

test('T10 a cookie does not shed its work by getting a fresh one, and its grant ends with it', async () => {
  const user = await shared.owner.addUser();
  const pairing = await confirmedPairing(user);
  await user.post('/users/me/sessions/revoke-all');
  const grant = await grantFor(user);
  const { body } = await shared.owner.delete(`/users/${user.user.id}/sessions/${jtiOf(user)}`);
  expect(briefly(body.made)).toEqual([['pairing', pairing.id]]);
  expect((await redeem(shared.server, grant)).body.code).toBe('invalid_grant');
});

test('T10 signing in over a cookie audits what that cookie made', async () => {
  const user = await shared.owner.addUser();
  const pairing = await confirmedPairing(user);
  await user.signIn(user.credentials);
  expect(await audited(shared.owner, user, 'creations_remain')).toEqual([`pairing ${pairing.id}`]);
});

test('T10 A1 the list tells nobody of what those above them made', async () => {
  const { owner } = shared;
  const admin = await owner.addUser('admin');
  const risen = await admin.addUser();
  const token = await namedToken(risen);
  const account = ['account', risen.user.id];
  expect(await standing(admin)).toEqual([['token', token.jti], account]);
  await owner.patch(`/users/${risen.user.id}`, { role: 'owner' });
  expect(await standing(admin)).toEqual([account]);
  expect((await admin.get(`/users/${risen.user.id}/creations`)).status).toBe(403);
  expect((await owner.get(`/users/${admin.user.id}/creations`)).body.items).toHaveLength(2);
});
