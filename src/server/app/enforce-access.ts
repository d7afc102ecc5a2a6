import { Admission, type Gate } from '../access/admission.ts';
import { lastUseRecorder } from '../access/issued-tokens.ts';
import type { App } from '../http/types.ts';
import type { Services } from '../services.ts';
import { type Access, GATES } from './gates.ts';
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
