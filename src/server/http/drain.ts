import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import type { App } from './types.ts';

/** How long requests that are under way may take to finish. An upload that is cut off after it resumes. */
const GRACE_MS = 5000;

/** On close, lets the requests under way finish and ends the event streams. Then it drops every connection. */
export function drainOnClose(app: App): void {
  // These include stalled handshakes, which the HTTP server knows nothing of and would wait for.
  const sockets = new Set<Socket>();
  const underWay = new Set<ServerResponse>();
  const eventStreams = new Set<PassThrough>();
  let isClosing = false;

  function dropAll(): void {
    for (const socket of sockets) socket.destroy();
  }

  function dropAllIfDone(): void {
    if (isClosing && underWay.size === 0) dropAll();
  }

  app.server.on('connection', (socket: Socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });
  app.server.prependListener('request', (_request, response) => {
    underWay.add(response);
    // A response that is queued behind another is never closed itself.
    const { socket } = response.req;
    const forget = (): void => {
      socket.off('close', forget);
      underWay.delete(response);
      dropAllIfDone();
    };
    socket.setMaxListeners(0).on('close', forget);
    response.on('close', forget);
  });
  app.addHook('onSend', (_request, reply, payload, done) => {
    if (payload instanceof PassThrough && reply.getHeader('content-type') === 'text/event-stream') {
      eventStreams.add(payload);
      payload.on('close', () => eventStreams.delete(payload));
      if (isClosing) payload.end();
    }
    done();
  });
  app.addHook('preClose', async () => {
    isClosing = true;
    for (const stream of eventStreams) stream.end();
    setTimeout(dropAll, GRACE_MS).unref();
    dropAllIfDone();
  });
}
