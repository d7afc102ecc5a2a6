import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { ownServer, sharedServer } from '../../support/lifetimes.ts';
import { ON_POSTGRES } from '../../support/server.ts';
import {
  audited,
  beginPairing,
  confirmedPairing,
  grantFor,
  namedToken,
  REVOCATIONS_OF_ALL,
  redeem,
} from '../../support/ways-in.ts';

const shared = sharedServer();
const listed = async (user) => (await user.get('/companion/pairings')).body.items;
const stored = (user) => shared.server.sql('select id, is_confirmed from pairings where user_id = ?', user.user.id);

test('C23 an unconfirmed pairing is listed as such and audited, and no local token is made for it', async () => {
  const user = await shared.owner.addUser();
  const [confirmed, pending] = [await confirmedPairing(user), await beginPairing(user)];
  expect(await listed(user)).toMatchObject([
    { id: confirmed.id, is_confirmed: true },
    { id: pending.id, is_confirmed: false, state: 'offline' },
  ]);
  expect(await audited(shared.owner, user, 'companion_pairing_begun')).toEqual([pending.id, confirmed.id]);
  const localToken = async (pairing_id) =>
    (await user.post('/companion/local-tokens', { actions: ['status:read'], pairing_id })).status;
  expect([await localToken(pending.id), await localToken()]).toEqual([404, 200]);
  await user.delete(`/companion/pairings/${confirmed.id}`);
  expect(await localToken()).toBe(404);
  await user.delete(`/companion/pairings/${pending.id}`);
  expect(await pending.confirm()).toBe(401);
});

test('T9 it ends with the one session that began it, and a confirmed pairing does not', async () => {
  const user = await shared.owner.addUser();
  const thief = await shared.server.client().signIn(user.credentials);
  const [confirmed, stolen, own] = [await confirmedPairing(thief), await beginPairing(thief), await beginPairing(user)];
  expect((await user.delete(`/users/me/sessions/${decodeJwt(thief.cookie).jti}`)).status).toBe(200);
  expect([await stolen.confirm(), await own.confirm(), await confirmed.confirm()]).toEqual([401, 200, 200]);
});

test('C23 after ten minutes it cannot be confirmed, and is cleared away', async () => {
  const user = await shared.owner.addUser();
  const [prompt, late] = [await beginPairing(user), await beginPairing(user)];
  const age = (minutes) =>
    shared.server.sql(
      'update pairings set created_at = created_at - ? where user_id = ?',
      minutes * 60_000,
      user.user.id,
    );
  age(5);
  expect(await prompt.confirm()).toBe(200);
  age(5);
  expect((await late.companion.post('/companion/confirm', { replaces: prompt.id })).status).toBe(401);
  expect(await listed(user)).toMatchObject([{ id: prompt.id }]);
  await shared.server.restart();
  expect(stored(user)).toMatchObject([{ id: prompt.id }]);
  expect(await audited(shared.owner, user, 'companion_expired')).toEqual([late.id]);
});

test.for(Object.keys(REVOCATIONS_OF_ALL))('C23 T7 %s ends an unconfirmed pairing, audited', async (way) => {
  const user = await shared.owner.addUser();
  const [confirmed, pending] = [await confirmedPairing(user), await beginPairing(user)];
  await REVOCATIONS_OF_ALL[way](user, shared.owner);
  expect(await pending.confirm()).toBe(401);
  expect(await audited(shared.owner, user, 'companion_revoked')).toContain(pending.id);
  expect(stored(user).map(({ id }) => id)).toEqual(way === 'deactivation' ? [] : [confirmed.id]);
});

test('C23 T10 dropping the signing keys ends unconfirmed pairings too, and audits what remains', async () => {
  const server = await ownServer();
  const owner = await server.setUp();
  const [confirmed, pending] = [await confirmedPairing(owner), await beginPairing(owner)];
  await namedToken(owner);
  await server.command(['keys', 'rotate', '--drop-previous']);
  expect([await confirmed.confirm(), await pending.confirm()]).toEqual([200, 401]);
  await owner.signIn(owner.credentials);
  expect(await audited(owner, owner, 'companion_revoked')).toEqual([pending.id]);
  expect(await audited(owner, owner, 'creations_remain')).toEqual([`pairing ${confirmed.id}`]);
});

/** Keeps each write to a pairing open long enough for a revocation to arrive. SQLite has one writer anyway. */
function slowDownPairings() {
  if (!ON_POSTGRES) return;
  shared.server.sql(
    'create function linger() returns trigger language plpgsql as $$ begin perform pg_sleep(0.4); return new; end $$',
  );
  shared.server.sql('create trigger linger before insert or update on pairings for each row execute function linger()');
  onTestFinished(() => shared.server.sql('drop function linger cascade'));
}

async function revokeDuring(user, step) {
  const revocation = sleep(ON_POSTGRES ? 150 : 0).then(() => user.post('/users/me/sessions/revoke-all'));
  const [outcome, { body }] = await Promise.all([step, revocation]);
  return { outcome, shown: body.made.map(({ id }) => id) };
}

test('C23 T10 a redeem or a confirm that races a revocation leaves nothing unconfirmed or unseen', async () => {
  const user = await shared.owner.addUser();
  slowDownPairings();
  await revokeDuring(user, redeem(shared.server, await grantFor(user)));
  expect(stored(user)).toEqual([]);

  const pending = await beginPairing(user);
  const { outcome, shown } = await revokeDuring(user, pending.confirm());
  expect(shown).toEqual(outcome === 200 ? [pending.id] : []);
  expect(stored(user)).toEqual(shown.map((id) => ({ id, is_confirmed: 1 })));
});

test('C23 A1 admins list and revoke the pairings of anyone not above them', async () => {
  const { owner } = shared;
  const [admin, user] = [await owner.addUser('admin'), await owner.addUser()];
  const [confirmed, pending, owners] = [
    await confirmedPairing(user),
    await beginPairing(user),
    await confirmedPairing(owner),
  ];
  const [ofUser, ofOwner] = [`/users/${user.user.id}/pairings`, `/users/${owner.user.id}/pairings`];
  expect((await admin.get(ofUser)).body.items).toMatchObject([{ id: confirmed.id }, { id: pending.id }]);
  const refused = [
    await admin.get(ofOwner),
    await admin.delete(`${ofOwner}/${owners.id}`),
    await admin.delete(`${ofUser}/${owners.id}`),
  ];
  expect(refused.map(({ status }) => status)).toEqual([403, 403, 404]);
  for (const { id } of [confirmed, pending]) await admin.delete(`${ofUser}/${id}`);
  expect([await confirmed.confirm(), await pending.confirm(), await owners.confirm()]).toEqual([401, 401, 200]);
  expect(await audited(owner, admin, 'companion_revoked')).toEqual([pending.id, confirmed.id]);
});
