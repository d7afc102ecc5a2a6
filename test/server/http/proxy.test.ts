import { randomBytes, randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { parse } from 'dotenv';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { MAX_PIECE_BYTES } from '../../../src/protocol/limits.ts';
import { Client, tally } from '../../support/client.ts';
import { guideBlock, NGINX, startNginx } from '../../support/nginx.ts';
import { describeWith } from '../../support/programs.ts';
import { freePort, OWNER, startServer } from '../../support/server.ts';

// In ASCII, because nginx would escape other bytes and so hide a leak from the search.
const FIRST_RUN_PASSWORD = 'marked-first-run-secret';
const SEARCH_TERM = 'markedmerger';
const GUESSES_PER_ADDRESS = 20;

describeWith('nginx', NGINX, "behind the deployment guide's nginx", () => {
  let server;
  let nginx;
  let owner;

  const throughNginx = (options) =>
    new Client({ url: server.origin, origin: server.origin, certificate: nginx.certificate }, options);

  beforeAll(async () => {
    const port = await freePort();
    const documented = parse(guideBlock(/SUBROSA_TRUSTED_PROXIES=/));
    server = await startServer({ ...documented, WEB_APP_URL: `https://localhost:${port}`, FIRST_RUN_PASSWORD });
    nginx = await startNginx(port, server.port);
    await throughNginx().setup(OWNER, FIRST_RUN_PASSWORD);
    owner = await throughNginx().signIn(OWNER);
  });
  afterAll(() => Promise.all([nginx?.stop(), server?.stop()]));

  test('P2 setup, sign-in and a full-size piece work, chunked or not, with no body on disk', async () => {
    expect(owner.user.role).toBe('owner');
    const id = await owner.createRecording();
    const piece = randomBytes(MAX_PIECE_BYTES);
    expect((await owner.putPiece(id, 0, piece)).status).toBe(200);
    expect((await owner.putPiece(id, piece.length, Readable.from([piece]))).status).toBe(200);
    expect((await owner.get(`/recordings/${id}/tracks/file`)).body.ranges).toEqual([
      { start: 0, end: 2 * piece.length },
    ]);
  });

  test('P2 a large import works, and an event stream tells of it while still open', async () => {
    const { body: events } = await owner.open('GET', '/events');
    let heard = '';
    events.setEncoding('utf8').on('data', (text) => {
      heard += text;
    });
    const imported = await owner.importFile(Buffer.alloc(3 * MAX_PIECE_BYTES), 'large.wav');
    expect(imported.status).toBe(201);
    await expect.poll(() => heard).toContain(imported.body.id);
    events.on('error', () => undefined).destroy();
  });

  test.for([
    ['through nginx', '127.0.0.2', throughNginx],
    ['from an untrusted peer', '127.0.0.3', (options) => server.client(options)],
  ])('O5 a forged X-Forwarded-For %s dodges no throttle, and blocks nobody else', async ([, address, connect]) => {
    const responses = [];
    for (let guess = 0; guess <= GUESSES_PER_ADDRESS; guess++) {
      // A new name each time, so that only the address can be what is counted.
      const credentials = { username: randomUUID(), password: 'marked wrong password' };
      const forged = { 'x-forwarded-for': `203.0.113.${guess}` };
      responses.push(await connect({ address }).post('/login/session', credentials, forged));
    }
    expect(tally(responses)).toEqual({ 401: GUESSES_PER_ADDRESS, 429: 1 });
    expect((await throughNginx({ address: '127.0.0.4' }).post('/login/session', OWNER)).status).toBe(200);
    const trail = await owner.get(`/audit?action=sign_in_failed&address=${address}`);
    expect(trail.body.items).toHaveLength(GUESSES_PER_ADDRESS);
  });

  test("P2 nginx's logs hold no secret or search term, even when Subrosa is down", async () => {
    const bearer = (await throughNginx().post('/login/access-token', OWNER)).body.access_token;
    const referer = `${server.origin}/search?q=${SEARCH_TERM}`;
    const search = async (client) => (await client.get(`/search?q=${SEARCH_TERM}`, { referer })).status;
    expect([await search(owner), await search(throughNginx({ bearer }))]).toEqual([200, 200]);
    await server.kill();
    onTestFinished(() => server.start());
    expect(await search(owner)).toBe(502);

    await expect.poll(nginx.logs).toContain('"/api/v1/search" 502');
    expect(nginx.logs()).toContain('"/api/v1/system/setup" 201');
    for (const secret of [FIRST_RUN_PASSWORD, OWNER.password, owner.cookie, bearer, SEARCH_TERM]) {
      expect(nginx.logs()).not.toContain(secret);
    }
  });
});
