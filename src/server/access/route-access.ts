import type { FastifyRequest } from 'fastify';
import type { App } from '../http/types.ts';
import type { Database, PairingRow, RecordingRow, UserRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { type Access, GATES } from './admit.ts';
import { type Caller, notSignedIn } from './authenticate.ts';
import { lastUseRecorder } from './issued-tokens.ts';
import { userUnlessRevoked } from './revocation.ts';

export interface DeclaredRoute {
  method: string;
  url: string;
  access: Access;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    caller: Caller | null;
    pairing: PairingRow | null;
    recording: RecordingRow | null;
  }
}

export function callerOf(request: FastifyRequest): Caller {
  if (!request.caller) throw new Error('This route uses a caller, but its access does not require one.');
  return request.caller;
}

/**
 * A transaction that sees the caller as they are now. A request can take long to arrive, and its caller may have been
 * revoked or demoted since it was let in.
 */
export function asCaller<Result>(
  db: Database,
  request: FastifyRequest,
  work: (tx: Database, user: UserRow) => Promise<Result>,
): Promise<Result> {
  return db.transaction().execute(async (tx) => {
    const user = await userUnlessRevoked(tx, callerOf(request).claims);
    if (!user) throw notSignedIn();
    return work(tx, user);
  });
}

export function recordingOf(request: FastifyRequest): RecordingRow {
  if (!request.recording) throw new Error('This route uses a recording, but its access does not name one.');
  return request.recording;
}

export function pairingOf(request: FastifyRequest): PairingRow {
  if (!request.pairing) throw new Error('This route uses a pairing, but its access does not require one.');
  return request.pairing;
}

function declaredAccess(access: Access | undefined, route: string): Access {
  if (access && Object.hasOwn(GATES, access)) return access;
  throw new Error(`The route ${route} does not declare who may call it.`);
}

/**
 * Makes every later route declare `config.access`, and enforces it before a body is read (A2).
 * The list that it returns fills as routes are added.
 */
export function enforceAccess(app: App, services: Services): DeclaredRoute[] {
  const routes: DeclaredRoute[] = [];
  const recordUse = lastUseRecorder(services);
  app.decorateRequest('caller', null);
  app.decorateRequest('pairing', null);
  app.decorateRequest('recording', null);
  app.addHook('onRoute', ({ method, url, config }) => {
    const access = declaredAccess(config?.access, `${method} ${url}`);
    routes.push(...[method].flat().map((one) => ({ method: one, url, access })));
  });
  app.addHook('onRequest', async (request) => {
    if (request.is404) return;
    const { access, url } = request.routeOptions.config;
    await GATES[declaredAccess(access, url)](services, request);
    if (request.caller) recordUse(request, request.caller.claims.jti);
  });
  // A body can take long to arrive, and a share that was taken back meanwhile must not let it in.
  app.addHook('preHandler', async (request) => {
    if (request.routeOptions.config.access === 'recording-editor') await GATES['recording-editor'](services, request);
  });
  return routes;
}
