import { randomUUID } from 'node:crypto';

export async function grantFor(user) {
  return (await user.post('/companion/grants')).body.grant;
}

export function redeem(server, grant, device) {
  return server.client().post('/companion/redeem', { grant, name: 'Laptop', port: 12_345, ...device });
}

/** Plays a Companion up to the moment before it confirms. */
export async function beginPairing(user, device) {
  const { pairing_id, credential } = (await redeem(user.server, await grantFor(user), device)).body;
  const companion = user.server.client({ bearer: credential });
  return { id: pairing_id, companion, confirm: async () => (await companion.post('/companion/confirm', {})).status };
}

export async function confirmedPairing(user, device) {
  const pairing = await beginPairing(user, device);
  await pairing.confirm();
  return pairing;
}

export function secondSession(user) {
  return user.server.client().signIn(user.credentials);
}

/** A client with a new named token of this user. */
export async function namedToken(user, name = 'script') {
  const { body } = await user.post('/users/me/tokens', {
    password: user.credentials.password,
    name,
    expires_in_days: 1,
  });
  return Object.assign(user.server.client({ bearer: body.access_token }), { jti: body.jti });
}

/** Signs in with a password that an admin set, and replaces it. */
export async function takeOver(server, username, temporary) {
  const [client, password] = [await server.client().signIn({ username, password: temporary }), `own ${randomUUID()}`];
  await client.put('/users/me/password', { current_password: temporary, new_password: password });
  return Object.assign(client, { credentials: { username, password } });
}

const NEW_PASSWORD = 'a kettle on the far shore';

/** Each way to end all of `user`'s tokens. Those by API give the response. */
export const REVOCATIONS_OF_ALL = {
  'a password change': (user) =>
    user.put('/users/me/password', { current_password: user.credentials.password, new_password: NEW_PASSWORD }),
  'signing out everywhere': (user) => user.post('/users/me/sessions/revoke-all'),
  'an admin’s sign-out': (user, admin) => admin.post(`/users/${user.user.id}/sessions/revoke-all`),
  'a reset': (user, admin) => admin.patch(`/users/${user.user.id}`, { password: NEW_PASSWORD }),
  deactivation: (user, admin) => admin.patch(`/users/${user.user.id}`, { is_active: false }),
  'a reset from a shell': (user) => user.server.command(['users', 'reset-password', user.user.username]),
};

/** The details of a user's audit events of one kind. */
export async function audited(admin, user, action) {
  return (await admin.get(`/audit?user_id=${user.user.id}&action=${action}`)).body.items.map(({ detail }) => detail);
}
