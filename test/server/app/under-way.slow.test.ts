// The route audit for rule T9: each route that takes a body, and each download, with its caller revoked half-way.
import { randomBytes } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import { describe, expect, test } from 'vitest';
import { importMeeting, streamReply, useChat } from '../../support/chat.ts';
import { resign } from '../../support/jwt.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { allRoutes, changesState, isForCompanions, needsSignIn, pathOf, withBuiltApp } from '../../support/routes.ts';

const shared = sharedServer();
const routes = await allRoutes();
const nameOf = ({ method, url }) => `${method} ${url.replace('/api/v1', '')}`;
const MIB = 1024 ** 2;

const FORM = {
  type: 'multipart/form-data; boundary=cut',
  head: (name) => `--cut\r\ncontent-disposition: form-data; name="file"; filename="${name}"\r\n\r\n`,
  tail: '\r\n--cut--\r\n',
};

/** Sends the start of a body now, and gives the function that sends the rest and resolves with the response. */
function halfSent(client, method, path, type, first, rest) {
  const body = new PassThrough();
  body.write(first);
  const response = client.send(method, path, body, { 'content-type': type });
  return () => body.end(rest) && response;
}

/** The other routes get an empty object, and must refuse the caller before they look at it. */
function jsonFor(route) {
  const bodies = {
    'POST /recordings/:id/shares': { username: shared.owner.user.username, role: 'editor' },
    'POST /glossary': { term: 'Planted', misheard: [] },
    'POST /note-templates': { name: 'Planted', guidance: 'Planted' },
    'PATCH /users/me/note-style': { language: 'fr' },
    'PATCH /recordings/:id': { title: 'Planted' },
    'POST /invitations': { role: 'admin' },
    'PUT /transcription/language': { language: 'fr' },
    'PUT /users/me/language': { language: 'fr' },
  };
  return JSON.stringify(bodies[nameOf(route)] ?? {});
}

function begin(client, route, id) {
  const path = pathOf(route, { id });
  if (route.url.endsWith('/tracks/:track'))
    return halfSent(client, 'PUT', `${path}?offset=0`, 'application/octet-stream', 'au', 'dio');
  if (route.method === 'POST' && route.url.endsWith('/transcript'))
    return halfSent(
      client,
      'POST',
      path,
      FORM.type,
      FORM.head('a.vtt'),
      `WEBVTT\n\n00:01.000 --> 00:02.000\nHi${FORM.tail}`,
    );
  if (/\/(import|audio)$/.test(route.url))
    return halfSent(client, 'POST', path, FORM.type, FORM.head('a.wav'), `audio${FORM.tail}`);
  return halfSent(client, route.method, path, 'application/json', ' ', jsonFor(route));
}

/** Lets the server admit the requests that were sent before. */
async function settle() {
  await sleep(500);
  await shared.server.client().get('/system/status');
}

function storedState() {
  const tables = [
    'shares',
    'glossary_terms',
    'pieces',
    'invitations',
    'note_lines',
    'note_templates',
    'companion_grants',
    'tags',
    'stored_settings',
  ];
  return [
    ...tables.map((table) => shared.server.sql(`select count(*) as count from ${table}`)),
    shared.server.sql('select id, title, binned_at, added_audio, revision from recordings order by id'),
    shared.server.sql(
      'select id, role, is_active, token_version, spoken_language, notes_language from users order by id',
    ),
  ];
}

async function companionOf(user) {
  const { grant } = (await user.post('/companion/grants')).body;
  const { body } = await shared.server.client().post('/companion/redeem', { grant, name: 'Laptop', port: 12_345 });
  const companion = shared.server.client({ bearer: body.credential });
  await companion.post('/companion/confirm', {});
  const uploader = shared.server.client({
    bearer: (await companion.post('/companion/access-token')).body.access_token,
  });
  return { companion, uploader, revoke: () => user.delete(`/companion/pairings/${body.pairing_id}`) };
}

async function ownSecondCookie(revoke) {
  const user = await shared.owner.addUser('admin');
  const client = await shared.server.client().signIn(user.credentials);
  return { client, author: user, revoke: () => revoke(user, client) };
}

async function guestOfShare(revoke) {
  const [author, client] = [await shared.owner.addUser(), await shared.owner.addUser()];
  const share = (id, role) => author.post(`/recordings/${id}/shares`, { username: client.user.username, role });
  return {
    client,
    author,
    prepare: (id) => share(id, 'editor'),
    revoke: (id) => revoke({ author, client, id, share }),
  };
}

const takeShareBack = ({ author, client, id }) => author.delete(`/recordings/${id}/shares/${client.user.id}`);
const withAccess = (pattern) => (route) => pattern.test(route.access);

const REVOCATIONS = {
  'a password change': {
    status: 401,
    affects: needsSignIn,
    arrange: () =>
      ownSecondCookie((user) =>
        user.put('/users/me/password', {
          current_password: user.credentials.password,
          new_password: 'a new pear tree',
        }),
      ),
  },
  'the revocation of its one token': {
    status: 401,
    affects: needsSignIn,
    arrange: () => ownSecondCookie((user, { cookie }) => user.delete(`/users/me/sessions/${decodeJwt(cookie).jti}`)),
  },
  'the loss of the admin role': {
    status: 403,
    affects: withAccess(/^admin$/),
    arrange: () => ownSecondCookie(({ user }) => shared.owner.patch(`/users/${user.id}`, { role: 'user' })),
  },
  'a share that is taken back': {
    status: 404,
    affects: withAccess(/^recording-(viewer|editor)$/),
    arrange: () => guestOfShare(takeShareBack),
  },
  'a share that is cut down to viewing': {
    status: 403,
    affects: withAccess(/^recording-editor$/),
    arrange: () => guestOfShare(({ id, share }) => share(id, 'viewer')),
  },
  "the end of a Companion's pairing, for its token": {
    status: 401,
    affects: withAccess(/uploader$/),
    async arrange() {
      const { uploader, revoke } = await companionOf(await shared.owner.addUser());
      return { client: uploader, author: uploader, revoke };
    },
  },
  "the end of a Companion's pairing, for its credential": {
    status: 401,
    affects: (route) => isForCompanions(route) && route.access !== 'not-a-browser',
    async arrange() {
      const { companion, uploader, revoke } = await companionOf(await shared.owner.addUser());
      return { client: companion, author: uploader, revoke };
    },
  },
};

test.for(Object.keys(REVOCATIONS))('T9 every route refuses a body that ends after %s', async (name) => {
  const { arrange, affects, status } = REVOCATIONS[name];
  const { client, author, prepare, revoke } = await arrange();
  const id = await author.createRecording();
  await prepare?.(id);
  const walk = routes.filter(changesState).filter(affects);
  const finishers = walk.map((route) => begin(client, route, id));
  await settle();
  expect((await revoke(id)).status).toBe(200);

  const before = storedState();
  const answers = await Promise.all(finishers.map((finish) => finish()));
  expect(walk.length).toBeGreaterThan(1);
  expect(walk.map((route, n) => `${nameOf(route)} ${answers[n].status}`)).toEqual(
    walk.map((route) => `${nameOf(route)} ${status}`),
  );
  expect(storedState()).toEqual(before);
});

test('T9 a piece that is stored already, and so needs no write, is refused too', async () => {
  const user = await shared.owner.addUser();
  const [thief, id] = [await user.withToken(), await user.createRecording()];
  await thief.putPiece(id, 0, Buffer.from('audio'));
  const path = `/recordings/${id}/tracks/file?offset=0`;
  const guesses = ['dio', 'ral'].map((rest) => halfSent(thief, 'PUT', path, 'application/octet-stream', 'au', rest));
  await settle();
  await user.post('/users/me/sessions/revoke-all');
  for (const finish of guesses) expect((await finish()).status).toBe(401);
});

test('T9 an import that has stored pieces already is refused, and they are cleared away', async () => {
  const user = await shared.owner.addUser();
  const thief = await user.withToken();
  const first = Buffer.concat([Buffer.from(FORM.head('long.wav')), randomBytes(9 * MIB)]);
  const finish = halfSent(thief, 'POST', '/recordings/import', FORM.type, first, FORM.tail);
  const pieces = () =>
    shared.server.sql('select start from pieces join recordings on id = recording_id where owner_id = ?', user.user.id);
  await expect.poll(pieces).toHaveLength(1);
  await user.post('/users/me/sessions/revoke-all');

  expect((await finish()).status).toBe(401);
  expect([(await user.get('/recordings')).body.items, pieces()]).toEqual([[], []]);
});

test('T9 a request that has arrived whole, and is revoked while it works, stores nothing', async () => {
  const admin = await shared.owner.addUser('admin');
  let answerNow;
  const chat = await useChat(shared.owner, (response) => {
    answerNow = () => streamReply(response, { summary: [{ text: 'It opens.', cites: [1] }] });
  });
  const saving = admin.put('/endpoints/chat', { url: `http://${chat.host}/v1`, model: 'planted', api_key: '' });
  await expect.poll(() => answerNow).toBeDefined();
  await shared.owner.patch(`/users/${admin.user.id}`, { role: 'user' });
  answerNow();

  expect((await saving).status).toBe(403);
  expect((await shared.owner.get('/chat')).body.model).toBe('scribe');
});

test('a token that merely runs out while its request arrives does not lose that request', async () => {
  const user = await shared.owner.addUser();
  const { bearer } = await user.withToken();
  const claims = { exp: Math.ceil(Date.now() / 1000) + 4 };
  const client = shared.server.client({ bearer: await resign(shared.server, bearer, { claims }) });
  const finish = halfSent(client, 'POST', '/recordings', 'application/json', ' ', '{}');
  await expect.poll(() => client.status()).toBe(401);
  expect((await finish()).status).toBe(201);
});

describe('downloads', () => {
  // More than the sockets on both sides can hold.
  const AUDIO_BYTES = 32 * MIB;
  const LONG = {
    '/recordings/:id/audio': '',
    '/users/me/export': '?audio=true',
    '/events': '',
  };
  const OF_BOUNDED_SIZE = ['/metrics'];

  test('T9 every route that answers with something other than JSON is tried here', async () => {
    const { paths } = await withBuiltApp(({ app }) => app.ready().then(() => app.swagger()));
    const notJson = Object.entries(paths)
      .filter(([, { get }]) => get && !get.responses[200])
      .map(([path]) => path.replace('/api/v1', '').replace('{id}', ':id'));
    expect(notJson.sort()).toEqual([...Object.keys(LONG), ...OF_BOUNDED_SIZE].sort());
  });

  /** A meeting whose audio is mostly a gap, which plays as silence and costs nothing to make. */
  async function longMeeting(author) {
    const id = await author.createRecording();
    await author.putPiece(id, AUDIO_BYTES, Buffer.alloc(2), 'mic');
    return id;
  }

  /** Resolves with the bytes that came, once the server has ended the response one way or another. */
  async function bytesUntilEnd({ body }) {
    let bytes = 0;
    try {
      for await (const chunk of body) bytes += chunk.length;
    } catch {
      // Breaking off is the only way to tell a reader that a download is not whole.
    }
    return bytes;
  }

  test.for([
    ['a password change', Object.keys(LONG)],
    ['a share that is taken back', ['/recordings/:id/audio']],
  ])('T9 downloads and streams stop short after %s', async ([name, urls]) => {
    const { client, author, prepare, revoke } = await REVOCATIONS[name].arrange();
    const id = await longMeeting(author);
    await prepare?.(id);
    const open = await Promise.all(urls.map((url) => client.open('GET', url.replace(':id', id) + LONG[url])));
    expect(open.map(({ statusCode }) => statusCode)).toEqual(urls.map(() => 200));
    await revoke(id);
    for (const bytes of await Promise.all(open.map(bytesUntilEnd))) expect(bytes).toBeLessThan(AUDIO_BYTES / 2);
    await author.delete(`/recordings/${id}`);
  });

  test('T9 an export that is still being written when its share is taken back is not sent', async () => {
    const { client, author, prepare, revoke } = await REVOCATIONS['a share that is taken back'].arrange();
    // Long enough to take a second or more.
    const id = await importMeeting(
      author,
      Array.from({ length: 4000 }, (_, n) => [n % 2 ? 'Ana' : 'Ben', 'Yes.']),
    );
    await prepare(id);
    const exporting = client.get(`/recordings/${id}/export?format=docx`);
    const begun = () =>
      shared.server.sql(
        "select id from audit_events where action = 'meeting_exported' and actor_id = ?",
        client.user.id,
      );
    await expect.poll(begun, { interval: 5 }).toHaveLength(1);
    await revoke(id);
    const { status, body, headers } = await exporting;
    expect([status, body.code, headers['content-disposition']]).toEqual([404, 'not_found', undefined]);
  });

  test('T9 a response that was made in one piece, and that nobody is reading, is cut off too', async () => {
    const user = await shared.owner.addUser();
    const id = await importMeeting(user);
    shared.server.sql('update segments set text = ? where recording_id = ?', 'word '.repeat(MIB / 2), id);
    const thief = await user.withToken();
    const paths = [`/recordings/${id}/export?format=txt`, `/recordings/${id}/transcript`];
    const whole = await Promise.all(paths.map(async (path) => (await user.get(path)).bytes.length));
    const open = await Promise.all(paths.map((path) => thief.open('GET', path)));
    await user.post('/users/me/sessions/revoke-all');
    await sleep(5000);
    for (const [n, response] of open.entries()) expect(await bytesUntilEnd(response)).toBeLessThan(whole[n]);
  });
});
