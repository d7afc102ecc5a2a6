import { once } from 'node:events';
import { Agent, createServer, type IncomingMessage, request, type ServerResponse } from 'node:http';
import { freePort } from './free-port.ts';

/** Runs before a request is passed on. It may wait, or answer by itself. */
export type Intercept = (incoming: IncomingMessage, response: ServerResponse) => unknown;

export interface S3Front {
  endpoint: string;
  stop(): void;
}

/** A loopback address in front of an S3 server, to make it slow or faulty. */
export async function startS3Front(behind: string, intercept: Intercept): Promise<S3Front> {
  const agent = new Agent({ keepAlive: true, timeout: 2000 });
  const server = createServer({ keepAliveTimeout: 60_000 }, async (incoming, response) => {
    await intercept(incoming, response);
    if (response.headersSent || response.destroyed) return;
    const { method, headers, url: path } = incoming;
    const onward = request(behind, { method, headers, path, agent }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    incoming.pipe(onward).on('error', () => response.destroy());
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    endpoint: `http://127.0.0.1:${port}`,
    stop() {
      server.close().closeAllConnections();
      agent.destroy();
    },
  };
}
