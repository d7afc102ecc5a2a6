import { once } from 'node:events';
import { createServer } from 'node:https';
import { makeSelfSigned } from '../../src/server/platform/self-signed.ts';
import { freePort, startServer } from './server.ts';

/**
 * A real server behind a TLS front that the test controls: it sees each request, and can change its certificate.
 * `onRequest(path, 'before' | 'after', response)` runs around the server's part, and returns true to keep the answer back.
 */
export async function startFrontedServer() {
  const port = await freePort();
  const server = await startServer({ SUBROSA_TLS: 'off', WEB_APP_URL: `https://localhost:${port}` });
  const direct = server.client();
  const front = { server, owner: await server.setUp(), port, connections: 0, requests: [], onRequest: () => false };

  async function forward(request, response) {
    const path = request.url.replace('/api/v1', '');
    const { authorization, 'content-type': type } = request.headers;
    front.requests.push({ path, authorization });
    const body = Buffer.concat(await request.toArray());
    if (await front.onRequest(path, 'before', response)) return response.end();
    const answer = await direct.send(request.method, path, body, { authorization, 'content-type': type });
    if (await front.onRequest(path, 'after', response)) return response.destroy();
    response.writeHead(answer.status).end(answer.bytes);
  }

  const listener = createServer(await makeSelfSigned('localhost'), (request, response) => {
    forward(request, response).catch(() => response.destroy());
  });
  listener.on('connection', () => front.connections++);
  await once(listener.listen(port, '127.0.0.1'), 'listening');

  return Object.assign(front, {
    changeCertificate: async () => listener.setSecureContext(await makeSelfSigned('localhost')),
    /** The confirmed ones. */
    pairings: async () => (await front.owner.get('/companion/pairings')).body.items.filter((one) => one.is_confirmed),
    stop() {
      listener.close().closeAllConnections();
      return server.stop();
    },
  });
}
