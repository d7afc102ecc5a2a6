import type { FastifyRequest } from 'fastify';
import { creationFilterSchema, creationListSchema, revokedSchema } from '../../protocol/creations.ts';
import { createTokenSchema, newTokenSchema, sessionListSchema } from '../../protocol/security.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller, callerOf } from '../access/caller.ts';
import { makerOf, recordCreation } from '../access/creations.ts';
import { issueToken, listTokens, replaceSession } from '../access/issued-tokens.ts';
import { revokeAllTokens, revokeToken } from '../access/revocation.ts';
import { findCreations } from '../access/standing-creations.ts';
import { DONE } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { revocationLocks } from '../platform/locks.ts';
import type { Database, UserRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { findManagedUser } from './administration.ts';
import { checkPasswordAgain } from './sign-in.ts';

const DAY_SECONDS = 24 * 60 * 60;

/** The same routes for one's own tokens, under `me`, and for an admin, under a user's id. */
function revocationRoutes(app: App, services: Services, whose: 'me' | ':id'): void {
  const { db } = services;
  const config = { access: whose === 'me' ? 'user' : 'admin' } as const;
  const path = `/users/${whose}/sessions`;

  function holderIdOf(request: FastifyRequest): string {
    return whose === 'me' ? callerOf(request).user.id : (request.params as { id: string }).id;
  }

  function holderOf(tx: Database, request: FastifyRequest, caller: UserRow): Promise<UserRow> | UserRow {
    return whose === 'me' ? caller : findManagedUser(tx, caller, holderIdOf(request));
  }

  app.get(
    path,
    { config, schema: { summary: 'Signed-in browsers and API tokens', response: { 200: sessionListSchema } } },
    async (request) => {
      const { user, claims } = callerOf(request);
      return { items: await listTokens(services, await holderOf(db, request, user), claims.jti) };
    },
  );

  app.get(
    `/users/${whose}/creations`,
    {
      config,
      schema: {
        summary: 'What a user’s sessions and tokens have made',
        description:
          'Revoking a token does not undo its work. This lists what is still in force, such as accounts, ' +
          'invitations and pairings, even if the token that made it has ended.',
        querystring: creationFilterSchema,
        response: { 200: creationListSchema },
      },
    },
    async (request) => {
      const { user, claims } = callerOf(request);
      const { id } = await holderOf(db, request, user);
      const jti = request.query.jti === 'current' ? claims.jti : request.query.jti;
      return { items: await findCreations(db, user, { userId: id, jti }) };
    },
  );

  app.delete<{ Params: { jti: string } }>(
    `${path}/:jti`,
    { config, schema: { summary: 'Revoke one token', response: { 200: revokedSchema } } },
    async (request) => {
      const made = await asCaller(db, request, revocationLocks(holderIdOf(request)), async (tx, caller) => {
        const holder = await holderOf(tx, request, caller);
        const { jti, expires_at } = await tx
          .selectFrom('issued_tokens')
          .select(['jti', 'expires_at'])
          .where('jti', '=', request.params.jti)
          .where('user_id', '=', holder.id)
          .executeTakeFirstOrThrow(() => new ApiError('not_found', 'There is no such session or token.'));
        await audit(tx, actorOf(request), 'token_revoked', { targetId: holder.id, detail: jti });
        await revokeToken(tx, actorOf(request), holder.id, jti, expires_at);
        return findCreations(tx, caller, { userId: holder.id, jti });
      });
      return { ...DONE, made };
    },
  );

  app.post(
    `${path}/revoke-all`,
    {
      config,
      schema: { summary: 'Revoke every token. The calling browser stays signed in', response: { 200: revokedSchema } },
    },
    async (request, reply) => {
      const holder = await asCaller(db, request, revocationLocks(holderIdOf(request)), async (tx, caller) => {
        const { id } = await holderOf(tx, request, caller);
        await audit(tx, actorOf(request), 'all_tokens_revoked', { targetId: id });
        return revokeAllTokens(tx, actorOf(request), id);
      });
      const { user, claims } = callerOf(request);
      if (holder.id === user.id) await replaceSession(services, reply, holder, claims);
      return { ...DONE, made: await findCreations(db, user, { userId: holder.id }) };
    },
  );
}

export function sessionRoutes(app: App, services: Services): void {
  const { db } = services;
  revocationRoutes(app, services, 'me');
  revocationRoutes(app, services, ':id');

  app.post(
    '/users/me/tokens',
    {
      // No bearer token may call this, so none can mint one that outlives it.
      config: { access: 'browser' },
      schema: { summary: 'Make a named API token', body: createTokenSchema, response: { 201: newTokenSchema } },
    },
    async (request, reply) => {
      const { password, name, expires_in_days } = request.body;
      await checkPasswordAgain(db, request, password);
      const wanted = { type: 'api', seconds: expires_in_days * DAY_SECONDS, name } as const;
      const { token, claims } = await issueToken(services, request, callerOf(request).user, wanted, async (tx, jti) => {
        await recordCreation(tx, makerOf(request), 'token', jti);
        await audit(tx, actorOf(request), 'token_created', { detail: jti });
      });
      const expires_at = new Date(claims.exp * 1000).toISOString();
      return reply.status(201).send({ access_token: token, jti: claims.jti, expires_at });
    },
  );
}
