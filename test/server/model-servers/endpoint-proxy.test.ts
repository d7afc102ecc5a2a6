import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { isOutside } from '../../../src/server/model-servers/proxy.ts';
import { makeSelfSigned } from '../../../src/server/platform/self-signed.ts';
import { fixture } from '../../support/client.ts';
import { stoppedServer } from '../../support/lifetimes.ts';
import { scratchFolder, sendJson, serve } from '../models/support.ts';
import { OPENING } from './support.ts';

const PATH = '/endpoints/transcription';
const PASSWORD = 'password-of-the-proxy';

function answer(request, response) {
  const text = request.url.includes('huge') ? 'a'.repeat(5 * 1024 ** 2) : OPENING;
  request.resume().on('end', () => sendJson(response, 200, { text }));
}

/** It connects nowhere, and plays each service itself. Its tunnels lead to outside.test alone. */
async function startProxy(tls) {
  const asked = [];
  const service = createTlsServer(tls, answer);
  const isAllowed = ({ headers }) => headers['proxy-authorization'] === `Basic ${btoa(`me:${PASSWORD}`)}`;
  const proxy = createServer((request, response) => {
    asked.push(request.url);
    if (isAllowed(request) && request.url.startsWith('http://outside.test/')) answer(request, response);
    else response.writeHead(407).end();
  });
  proxy.on('connect', (request, socket) => {
    asked.push(`CONNECT ${request.url}`);
    if (!isAllowed(request) || request.url !== 'outside.test:443') return socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    service.emit('connection', socket);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return { url: `http://me:${PASSWORD}@127.0.0.1:${proxy.address().port}`, asked };
}

test('addresses of this machine and of private networks are not outside', async () => {
  const inside = [
    'gpu',
    '127.0.0.2',
    '[::1]',
    '0.0.0.0',
    '10.1.2.3',
    '192.168.1.5',
    '100.64.0.7',
    '[fd00::1]',
    '[::ffff:10.0.0.1]',
  ];
  for (const host of inside) expect(await isOutside(`http://${host}:8000`), host).toBe(false);
  for (const host of ['203.0.113.7', '[2001:db8::1]']) expect(await isOutside(`https://${host}`), host).toBe(true);
});

test('the proxy is used for outside services, and for no others', async () => {
  const tls = await makeSelfSigned('outside.test');
  const proxy = await startProxy(tls);
  const authority = join(scratchFolder(), 'cert.pem');
  writeFileSync(authority, tls.cert);
  const server = await stoppedServer({
    NODE_OPTIONS: `--import=${new URL('../../support/made-up-names.mjs', import.meta.url)}`,
    NODE_EXTRA_CA_CERTS: authority,
    HTTPS_PROXY: proxy.url,
    SUBROSA_LOG_LEVEL: 'debug',
  });
  writeFileSync(join(server.dataDir, '.env'), `http_proxy=${proxy.url}\nNO_PROXY=exempt.test`);
  const owner = await (await server.start()).setUp();
  async function trialOf(url, path = PATH) {
    const { body } = await owner.post(`${path}/test`, { url, model: 'any' });
    return [body.answer ?? body.detail, ...proxy.asked.splice(0)];
  }
  const says = (text) => expect.stringContaining(text);

  expect(await trialOf('http://outside.test/v1')).toEqual([OPENING, 'http://outside.test/v1/audio/transcriptions']);
  expect((await trialOf('http://outside.test/huge'))[0]).toContain('too large');
  expect((await trialOf('http://barred.test/v1'))[0]).toContain('the proxy answered with status 407');
  expect(await trialOf('https://barred.test/v1', '/endpoints/chat')).toEqual([
    says('the proxy answered with status 403'),
    'CONNECT barred.test:443',
  ]);
  expect(await trialOf('https://gpu.exempt.test/v1')).toEqual([says('cannot be reached (ENOTFOUND)')]);
  const near = await serve((_, response) => sendJson(response, 200, { text: OPENING }));
  expect(await trialOf(near.url)).toEqual([OPENING]);
  expect(await trialOf(near.url.replace('127.0.0.1', 'lan.test'))).toEqual([OPENING]);

  const statusOfMeeting = async () => (await owner.processed(await owner.upload(fixture('sentence.wav')))).status;
  await owner.put(PATH, { url: 'https://outside.test/v1', model: 'any' });
  expect(await statusOfMeeting()).toBe('ready');
  expect(proxy.asked.splice(0)).toContain('CONNECT outside.test:443');

  // As version 0.1.0 stored it.
  const released = { url: near.url, model: 'any', sealed_key: null, options: { response_format: 'verbose_json' } };
  server.sql("update stored_settings set value = ? where name = 'transcription_endpoint'", JSON.stringify(released));
  expect(await statusOfMeeting()).toBe('ready');
  expect([near.requests.at(-1).url, proxy.asked]).toEqual(['/audio/transcriptions', []]);
  expect(server.output).not.toContain(PASSWORD);
});
