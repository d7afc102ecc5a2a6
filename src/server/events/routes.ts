import { PassThrough } from 'node:stream';
import type { RecordingEvent } from '../../protocol/system.ts';
import { authenticate } from '../access/authenticate.ts';
import { callerOf } from '../access/caller.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import type { Services } from '../services.ts';

// A revoked caller's stream must end within 5 s (T8). Each check also keeps proxies from timing out.
const RECHECK_MS = 2000;
const MAX_STREAMS_PER_USER = 50;
const MAX_UNSENT_BYTES = 256 * 1024;

export function eventRoutes(app: App, services: Services): void {
  const openStreams = new Map<string, number>();
  const count = (userId: string, change: number): unknown =>
    openStreams.set(userId, (openStreams.get(userId) ?? 0) + change);

  app.get(
    '/events',
    {
      config: { access: 'user' },
      exposeHeadRoute: false,
      schema: {
        summary: 'Follow changes to meetings as they happen',
        description:
          'The answer has status 200, and is a `text/event-stream`. Each event is named `recording`, and its ' +
          'data is JSON with the `id` of a meeting that changed.',
      },
    },
    (request, reply) => {
      const userId = callerOf(request).user.id;
      if ((openStreams.get(userId) ?? 0) >= MAX_STREAMS_PER_USER) {
        throw new ApiError('too_many_attempts', `At most ${MAX_STREAMS_PER_USER} event streams can be open at once.`, {
          headers: { 'retry-after': '10' },
        });
      }

      const stream = new PassThrough();
      const send = (text: string): void => {
        if (stream.writableLength > MAX_UNSENT_BYTES) stream.destroy();
        else if (stream.writable) stream.write(text);
      };
      const sendChange = (id: string): void => {
        const event: RecordingEvent = { id };
        send(`event: recording\ndata: ${JSON.stringify(event)}\n\n`);
      };
      // A page that has to connect again also reloads what it shows.
      const unsubscribe = services.changes.subscribe(userId, sendChange, () => stream.end());
      const recheck = setInterval(() => {
        authenticate(services, request, Date.now()).then(
          () => send(':\n\n'),
          () => stream.end(),
        );
      }, RECHECK_MS);
      count(userId, 1);
      // A response that is still queued behind another never learns that its connection has gone.
      const { socket } = request.raw;
      const end = (): unknown => stream.destroy();
      socket.on('close', end);
      if (socket.destroyed) end();
      stream.on('close', () => {
        socket.off('close', end);
        count(userId, -1);
        clearInterval(recheck);
        unsubscribe();
      });

      send('retry: 2000\n\n');
      return reply.type('text/event-stream').header('x-accel-buffering', 'no').send(stream);
    },
  );
}
