import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { fixture } from '../../support/client.ts';
import { sharedServer } from '../../support/lifetimes.ts';
import { allRoutes, pathOf, statusOf, withBuiltApp } from '../../support/routes.ts';

// Written out, so that opening a route to more callers takes a change here too.
const EXPECTED = {
  anyone: [
    'GET /*',
    'GET /api/docs',
    'GET /api/docs/style.css',
    'GET /api/health',
    'GET /openapi.json',
    'GET /system/status',
    'POST /login/session',
    'POST /login/access-token',
    'POST /invitations/check',
    'POST /invitations/accept',
  ],
  bootstrap: ['POST /system/setup'],
  'any-sign-in': ['POST /login/logout', 'GET /users/me', 'PUT /users/me/password'],
  uploader: ['POST /recordings'],
  'recording-uploader': ['PUT /recordings/:id/tracks/:track', 'POST /recordings/:id/finish'],
  'not-a-browser': ['POST /companion/redeem'],
  'any-pairing': ['POST /companion/confirm', 'POST /companion/disconnect'],
  pairing: ['POST /companion/access-token', 'POST /companion/control-secret', 'POST /companion/state'],
  browser: [
    'POST /companion/grants',
    'POST /companion/local-tokens',
    'POST /users/me/tokens',
    'POST /users/me/totp/enrol',
    'POST /users/me/totp/confirm',
    'POST /users/me/totp/recovery-codes',
    'POST /users/me/totp/disable',
  ],
  user: [
    'GET /users/me/totp',
    'GET /users/me/sessions',
    'GET /users/me/creations',
    'DELETE /users/me/sessions/:jti',
    'POST /users/me/sessions/revoke-all',
    'GET /recordings',
    'GET /companion/pairings',
    'DELETE /companion/pairings/:id',
    'POST /recordings/import',
    'POST /recordings/sample',
    'POST /recordings/lookup',
    'GET /users/me/export',
    'GET /search',
    'POST /ask',
    'GET /chat',
    'GET /actions',
    'GET /note-templates',
    'POST /note-templates',
    'PUT /note-templates/:id',
    'DELETE /note-templates/:id',
    'GET /users/me/note-style',
    'PATCH /users/me/note-style',
    'GET /glossary',
    'POST /glossary',
    'PUT /glossary/:id',
    'DELETE /glossary/:id',
    'GET /tags',
    'DELETE /bin',
    'GET /users/me/audio-rule',
    'PUT /users/me/audio-rule',
    'GET /events',
    'GET /people',
    'GET /people/:id',
    'PATCH /people/:id',
    'POST /people/:id/merge',
    'DELETE /people/:id/voice',
    'GET /transcription',
    'GET /users/me/language',
    'PUT /users/me/language',
    'GET /users/me/redo',
    'POST /users/me/redo',
    'DELETE /users/me/redo',
  ],
  metrics: ['GET /metrics'],
  admin: [
    'GET /system/overview',
    'GET /users',
    'POST /users',
    'PATCH /users/:id',
    'GET /users/:id/sessions',
    'GET /users/:id/creations',
    'GET /users/:id/pairings',
    'DELETE /users/:id/pairings/:pairing_id',
    'DELETE /users/:id/sessions/:jti',
    'POST /users/:id/sessions/revoke-all',
    'GET /invitations',
    'POST /invitations',
    'DELETE /invitations/:id',
    'GET /audit',
    'GET /system/keys',
    'GET /models',
    'POST /models/:id/install',
    'DELETE /models/:id',
    'DELETE /model-task',
    'GET /model-plan',
    'GET /model-setup',
    'POST /model-setup',
    'DELETE /model-setup',
    'PUT /transcription/language',
    'GET /endpoints/transcription',
    'PUT /endpoints/transcription',
    'DELETE /endpoints/transcription',
    'POST /endpoints/transcription/test',
    'GET /endpoints/chat',
    'PUT /endpoints/chat',
    'DELETE /endpoints/chat',
    'POST /endpoints/chat/test',
    'POST /endpoints/chat/find',
    'POST /endpoints/chat/models',
  ],
  'recording-viewer': [
    'GET /recordings/:id',
    'GET /recordings/:id/audio',
    'GET /recordings/:id/transcript',
    'GET /recordings/:id/export',
    'GET /recordings/:id/notes',
    'POST /recordings/:id/ask',
    'DELETE /users/me/shares/:id',
  ],
  'recording-editor': [
    'PATCH /recordings/:id',
    'PATCH /recordings/:id/speakers/:speaker_id',
    'POST /recordings/:id/regroup',
    'POST /recordings/:id/corrections',
    'POST /recordings/:id/notes',
    'POST /recordings/:id/notes/lines',
    'PATCH /recordings/:id/notes/lines/:line_id',
    'DELETE /recordings/:id/notes/lines/:line_id',
    'PUT /recordings/:id/notes/suggestions/:line_id',
  ],
  'recording-keeper': [
    'GET /recordings/:id/tracks/:track',
    'GET /recordings/:id/live-notes',
    'PUT /recordings/:id/live-notes/:note_id',
    'DELETE /recordings/:id/live-notes/:note_id',
    'DELETE /recordings/:id',
    'POST /recordings/:id/bin',
    'POST /recordings/:id/restore',
  ],
  'recording-owner': [
    'GET /recordings/:id/shares',
    'POST /recordings/:id/shares',
    'DELETE /recordings/:id/shares/:user_id',
    'POST /recordings/:id/retry',
    'POST /recordings/:id/reprocess',
    'POST /recordings/:id/audio',
    'POST /recordings/:id/transcript',
    'POST /recordings/:id/added-audio',
    'DELETE /recordings/:id/added-audio',
  ],
};

const shared = sharedServer();
const routes = await allRoutes();
const nameOf = ({ method, url }) => `${method.replace('HEAD', 'GET')} ${url.replace('/api/v1', '')}`;
let author;
let meeting;

beforeAll(async () => {
  author = await shared.owner.addUser();
  meeting = await author.upload(fixture('sentence.wav'), { title: 'Merger talks' });
  await author.processed(meeting);
});

test('A2 a route that declares no access, or an unknown one, stops the server from starting', async () => {
  await withBuiltApp(({ app }) => {
    expect(() => app.get('/forgotten', () => 'open')).toThrow('GET /forgotten does not declare who may call it');
    expect(() => app.get('/misspelt', { config: { access: 'users' } }, () => 'open')).toThrow('does not declare');
  });
});

test('A2 the routes are those listed, with the access listed', () => {
  const listed = Object.entries(EXPECTED).flatMap(([access, names]) => names.map((name) => `${name} ${access}`));
  expect(new Set(routes.map((route) => `${nameOf(route)} ${route.access}`))).toEqual(new Set(listed));
});

/** The refusal that a caller must get, or undefined when the route must let them in. */
function refusalFor(access, role, client) {
  if (access === 'anyone') return undefined;
  if (access === 'bootstrap') return 403;
  if (access === 'not-a-browser') return client.cookie ? 403 : undefined;
  if (access.includes('pairing')) return client.cookie ? 403 : 401;
  if (role === 'nobody') return 401;
  if (access === 'browser' && client.bearer) return 403;
  if (access.startsWith('recording-')) return 404;
  return ['admin', 'metrics'].includes(access) && role === 'user' ? 403 : undefined;
}

test.for([
  ['nobody', 'no credential'],
  ...['user', 'admin', 'owner'].flatMap((role) => [
    [role, 'a cookie'],
    [role, 'a bearer token'],
  ]),
])('A2 every route, called as %s with %s', async ([role, credential]) => {
  const browser = role === 'nobody' ? shared.server.client() : await shared.owner.addUser(role);
  const signIn = () =>
    credential === 'a bearer token' ? browser.withToken() : shared.server.client().signIn(browser.credentials);
  let client = role === 'nobody' ? browser : await signIn();
  // The sample is left out where it would only keep the worker busy.
  const walk = routes.filter(({ url }) => role === 'nobody' || !url.endsWith('/sample'));
  for (const route of walk) {
    const status = await statusOf(client, route.method, pathOf(route, { id: meeting }));
    const refusal = refusalFor(route.access, role, client);
    if (refusal) expect(status, nameOf(route)).toBe(refusal);
    // A route that lets the caller in may still miss its body, or find no user, token or invitation with that id.
    else expect([200, 201, 400, ...(route.url.includes(':') ? [404] : [])], nameOf(route)).toContain(status);
    if (status === 200 && /logout|revoke-all/.test(route.url)) client = await signIn();
  }
});

test("A3 someone else's meeting answers exactly as a missing one, to the server's owner too", async () => {
  for (const stranger of [shared.owner, await shared.owner.addUser()]) {
    for (const route of routes.filter(
      ({ url, access }) => url.includes('/recordings/:id') || access.startsWith('recording-'),
    )) {
      const answer = async (id) => {
        const { status, text, headers } = await stranger.send(route.method, pathOf(route, { id }));
        return { status, text, headers: { ...headers, date: null } };
      };
      expect(await answer(meeting), nameOf(route)).toEqual({ ...(await answer(randomUUID())), status: 404 });
    }
    expect((await stranger.post('/recordings', { id: meeting })).status).toBe(404);
    expect((await stranger.get('/recordings')).body.items).toEqual([]);
    expect([await stranger.search('monday'), await stranger.search('merger')]).toEqual([[], []]);
  }
  expect(await author.search('monday')).toHaveLength(1);
  expect(await author.recording(meeting)).toMatchObject({ title: 'Merger talks', status: 'ready' });
});

test("A3 an event stream tells of the caller's meetings only", async () => {
  const stranger = await shared.owner.addUser();
  const { body } = await stranger.open('GET', '/events');
  let heard = '';
  body
    .on('error', () => {})
    .on('data', (text) => {
      heard += text;
    });
  const [others, own] = [await author.createRecording(), await stranger.createRecording()];
  await expect.poll(() => heard).toContain(`event: recording\ndata: {"id":"${own}"}`);
  expect(heard).not.toContain(others);
  body.destroy();
});
