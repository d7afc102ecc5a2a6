import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import Fastify, { type FastifyBaseLogger, LogController } from 'fastify';
import { serializerCompiler, validatorCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import type { TlsPair } from '../platform/tls.ts';
import type { Services } from '../services.ts';
import { warnOfUntrustedProxies } from './address.ts';
import { MAX_HEADER_BYTES, refuseUnreadableRequest } from './connections.ts';
import { drainOnClose } from './drain.ts';
import { ApiError, sendError } from './errors.ts';
import { SECURITY_HEADERS } from './headers.ts';
import type { App } from './types.ts';

const MAX_JSON_BYTES = 64 * 1024;
// Caddy keeps an idle connection for 2 minutes. If this side closed it first, a request under way would get a 502.
const IDLE_SOCKET_MS = 130_000;
// No limit on a whole request, since importing a large file may take hours. A silent socket is dropped instead.
const SERVER_OPTIONS = {
  maxHeaderSize: MAX_HEADER_BYTES,
  headersTimeout: 30_000,
  requestTimeout: 0,
  keepAliveTimeout: IDLE_SOCKET_MS,
};

function acceptOnlyJson(app: App): void {
  const parseJson = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) => {
    // Many clients name a type even when they send nothing.
    if (body === '') done(null, undefined);
    else parseJson(request, body, done);
  });
}

/** An HTTP server with our limits, headers, errors and request log, and no routes yet. */
export function createApp({ settings, log }: Services, tls: TlsPair | null): App {
  const loggerInstance: FastifyBaseLogger = log;
  const app = Fastify({
    serverFactory: (handler) => {
      const server = tls
        ? createHttpsServer({ ...SERVER_OPTIONS, ...tls }, handler)
        : createHttpServer(SERVER_OPTIONS, handler);
      return server.setTimeout(IDLE_SOCKET_MS);
    },
    loggerInstance,
    // Fastify's own lines hold the URL, and so the search terms.
    logController: new LogController({ disableRequestLogging: true }),
    childLoggerFactory: (logger) => logger,
    bodyLimit: MAX_JSON_BYTES,
    trustProxy: settings.trustedProxies.length > 0 && settings.trustedProxies,
    // Its answer is not in our error format. A request that is still let in gets `Connection: close`.
    return503OnClosing: false,
    clientErrorHandler: refuseUnreadableRequest,
    frameworkErrors: (error, request, reply) => sendError(error, request, reply.headers(SECURITY_HEADERS)),
  }).withTypeProvider<ZodTypeProvider>();

  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(sendError);
  app.setNotFoundHandler(() => {
    throw new ApiError('not_found', 'There is no such route.');
  });
  acceptOnlyJson(app);
  drainOnClose(app);
  warnOfUntrustedProxies(app);

  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(SECURITY_HEADERS);
    done();
  });
  if (log.isLevelEnabled('debug')) {
    app.addHook('onResponse', async ({ method, routeOptions, ip }, { statusCode, elapsedTime }) => {
      log.debug({ method, route: routeOptions.url, status: statusCode, ms: Math.round(elapsedTime), ip }, 'Request');
    });
  }
  return app;
}
