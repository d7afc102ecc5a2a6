import type { FastifyRequest } from 'fastify';
import type { App } from '../http/types.ts';
import type { Lock } from '../platform/locks.ts';
import type { Database, PairingRow, RecordingRow, Transaction, UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { Admission } from './admission.ts';
import { type Access, GATES, type Gate } from './admit.ts';
import type { Caller } from './authenticate.ts';
import { lastUseRecorder } from './issued-tokens.ts';
import { guardRequestsUnderWay } from './under-way.ts';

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
    arrivedAt: number;
    /** Null unless a user's or a Companion's credential let the request in. */
    admission: Admission | null;
  }
}

export function callerOf(request: FastifyRequest): Caller {
  if (!request.caller) throw new Error('This route uses a caller, but its access does not require one.');
  return request.caller;
}

/** A write that is given its caller as they are now, since a role may have changed while the request arrived. */
export function asCaller<Result>(
  db: Database,
  request: FastifyRequest,
  locks: Lock[],
  work: (tx: Transaction, user: UserRow) => Promise<Result>,
): Promise<Result> {
  return write(db, locks, (tx) => work(tx, callerOf(request).user));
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
  app.decorateRequest('arrivedAt', 0);
  app.decorateRequest('admission', null);
  app.addHook('onRoute', ({ method, url, config }) => {
    const access = declaredAccess(config?.access, `${method} ${url}`);
    routes.push(...[method].flat().map((one) => ({ method: one, url, access })));
  });
  app.addHook('onRequest', async (request) => {
    if (request.is404) return;
    const { access, url } = request.routeOptions.config;
    const gate: Gate = GATES[declaredAccess(access, url)];
    request.arrivedAt = Date.now();
    await gate(services, request);
    if (request.caller) recordUse(request, request.caller.claims.jti);
    const userId = request.caller?.user.id ?? request.pairing?.user_id;
    if (userId) request.admission = new Admission(services, request, gate, userId);
  });
  guardRequestsUnderWay(app);
  return routes;
}
