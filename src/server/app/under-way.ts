import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { repeat } from '../platform/repeat.ts';
import { guarded } from '../platform/transactions.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** For a busy route that has no effect but its writes. They ask the gate anyway, so it is not asked before them. */
    onlyWrites?: boolean;
  }
}

const RECHECK_MS = 1000;
const SLOW_READ_MS = 100;

/** An event stream asks for itself, since it ends politely, and also when its token expires. */
function isEventStream(reply: FastifyReply): boolean {
  return reply.getHeader('content-type') === 'text/event-stream';
}

/** Such as an export that had to wait for a thread. Any other method may itself have ended its credential. */
function wasSlowToRead({ request, statusCode }: FastifyReply): boolean {
  return request.method === 'GET' && statusCode < 300 && Date.now() - request.arrivedAt > SLOW_READ_MS;
}

/** Cuts off the responses that have lost their admission, also those that nobody is reading at the moment. */
function watchOpenRequests(app: App): void {
  const open = new Set<FastifyReply>();

  async function recheck(reply: FastifyReply): Promise<void> {
    const { admission, raw } = reply.request;
    if (raw.socket.destroyed || isEventStream(reply)) open.delete(reply);
    else await admission?.confirm();
  }

  function cutOffIfRefused(reply: FastifyReply, error: unknown): void {
    // Before its headers, a response can still be the refusal. A database that is away refuses nobody.
    if (error instanceof ApiError && open.has(reply) && reply.raw.headersSent) reply.raw.destroy();
  }

  // Most requests are gone before they are a round old, and cost nothing.
  let lastRound = new Set<FastifyReply>();
  async function round(): Promise<void> {
    const lasting = [...open].filter((reply) => lastRound.has(reply));
    lastRound = new Set(open);
    await Promise.all(lasting.map((reply) => recheck(reply).catch((error) => cutOffIfRefused(reply, error))));
  }

  const rounds = repeat(RECHECK_MS, round, (error) => app.log.error({ err: error }, 'Open requests were not checked'));
  app.addHook('onClose', () => rounds.stop());
  app.addHook('onRequest', (request, reply, done) => {
    if (request.admission) {
      open.add(reply);
      reply.raw.once('close', () => open.delete(reply));
    }
    done();
  });
}

/** Makes a revocation reach the requests under way on every later route (T9). */
export function guardRequestsUnderWay(app: App): void {
  app.addHook('preValidation', async ({ admission, method, routeOptions }) => {
    // Its body may have taken long to arrive.
    if (method !== 'GET' && method !== 'HEAD' && !routeOptions.config.onlyWrites) await admission?.confirm();
  });
  app.addHook('onRoute', (route) => {
    const { handler, config } = route;
    route.handler = function (request, reply) {
      const { admission } = request;
      const handle = (): unknown => handler.call(this, request, reply);
      if (!admission) return handle();
      const answer = guarded(admission, handle);
      return config?.onlyWrites ? Promise.resolve(answer).finally(() => admission.confirmUnlessChecked()) : answer;
    };
  });
  app.addHook('onSend', (request, reply, payload, done) => {
    const { admission } = request;
    if (!admission || isEventStream(reply)) return done();
    if (payload instanceof Readable) return done(null, admission.whileAdmitted(payload));
    if (!wasSlowToRead(reply)) return done();
    admission.confirm().then(
      () => done(),
      (error: Error) => {
        reply.removeHeader('content-disposition');
        done(error);
      },
    );
  });
  watchOpenRequests(app);
}
