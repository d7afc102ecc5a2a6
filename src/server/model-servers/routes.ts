import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  type EndpointInput,
  type EndpointKind,
  type EndpointState,
  type EndpointTest,
  endpointInputSchema,
  endpointStateSchema,
  endpointTestSchema,
} from '../../protocol/endpoints.ts';
import { actorOf } from '../access/actor.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { SETTINGS } from '../platform/locks.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { EndpointError } from './errors.ts';
import { type Endpoint, endpointFrom, readEndpoint, type StoredEndpoint, writeEndpoint } from './stored.ts';

export type TestOutcome = EndpointTest & Pick<StoredEndpoint, 'options' | 'path'>;
/** Gives the service a sample of its work, never anything of a user's. Rejects with an `EndpointError`. */
export type EndpointTester = (endpoint: Endpoint, signal: AbortSignal) => Promise<TestOutcome>;

const config = { access: 'admin' } as const;

/** Waits on a service for an admin, and stops when they leave. A failure of the service is a 422. */
export async function whileAdminWaits<Result>(
  reply: FastifyReply,
  kind: EndpointKind,
  url: string,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const leaving = new AbortController();
  reply.raw.once('close', () => leaving.abort(new ApiError('invalid_request', 'The caller has left.')));
  // The work has its own limits on time, and the connection must not be closed as idle while a model loads.
  reply.raw.setTimeout(0);
  try {
    return await work(leaving.signal);
  } catch (error) {
    leaving.signal.throwIfAborted();
    throw error instanceof EndpointError ? new ApiError('endpoint_failed', error.describe(kind, url)) : error;
  }
}

/** The routes under `/endpoints/<kind>`. */
export function endpointRoutes(app: App, services: Services, kind: EndpointKind, test: EndpointTester): void {
  const { db, secrets } = services;
  const path = `/endpoints/${kind}`;

  function tested(input: EndpointInput, reply: FastifyReply): Promise<Endpoint & TestOutcome> {
    return whileAdminWaits(reply, kind, input.url, async (signal) => {
      const endpoint = await endpointFrom(services, kind, input);
      return { ...endpoint, ...(await test(endpoint, signal)) };
    });
  }

  function store(request: FastifyRequest, endpoint: StoredEndpoint | null): Promise<void> {
    return write(db, [SETTINGS], async (tx) => {
      const named = endpoint ?? (await readEndpoint(tx, kind));
      if (!named) return;
      await writeEndpoint(tx, kind, endpoint);
      const detail = `${kind}: ${named.model} at ${named.url}`;
      await audit(tx, actorOf(request), endpoint ? 'endpoint_set' : 'endpoint_removed', { detail });
    });
  }

  app.get(
    path,
    { config, schema: { summary: `The ${kind} service, without its key`, response: { 200: endpointStateSchema } } },
    async (): Promise<EndpointState> => {
      const stored = await readEndpoint(db, kind);
      return { endpoint: stored && { url: stored.url, model: stored.model, has_key: stored.sealed_key !== null } };
    },
  );

  const trial = { body: endpointInputSchema, response: { 200: endpointTestSchema } };

  app.post(
    `${path}/test`,
    {
      config,
      schema: {
        summary: `Test a ${kind} service, and store nothing`,
        description: 'If the test fails, the answer is 422 `endpoint_failed`.',
        ...trial,
      },
    },
    async (request, reply) => ({ answer: (await tested(request.body, reply)).answer }),
  );

  app.put(
    path,
    {
      config,
      schema: {
        summary: `Test a ${kind} service, and use it if it passes`,
        description: 'If the test fails, the answer is 422 `endpoint_failed`.',
        ...trial,
      },
    },
    async (request, reply) => {
      const { key, isOutside, answer, ...found } = await tested(request.body, reply);
      await store(request, { ...found, is_outside: isOutside, sealed_key: key ? await secrets.seal(key) : null });
      return { answer };
    },
  );

  app.delete(
    path,
    { config, schema: { summary: `Turn the ${kind} service off, and forget its key`, response: { 200: doneSchema } } },
    (request) => store(request, null).then(() => DONE),
  );
}
