import formBody from '@fastify/formbody';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { signInSchema, userSchema } from '../../protocol/accounts.ts';
import { revokedSchema } from '../../protocol/creations.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller, callerOf } from '../access/caller.ts';
import { clearSessionCookie, readSessionCookie, setSessionCookie } from '../access/cookie.ts';
import { issueToken } from '../access/issued-tokens.ts';
import { revokeToken } from '../access/revocation.ts';
import { findCreations } from '../access/standing-creations.ts';
import { DONE } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { revocationLocks } from '../platform/locks.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { checkSignIn } from './sign-in.ts';
import { presentUser } from './users.ts';

const SESSION_SECONDS = 12 * 60 * 60;
const ACCESS_TOKEN_SECONDS = 60 * 60;

const accessTokenSchema = z.object({ access_token: z.string(), token_type: z.literal('bearer'), expires_in: z.int() });

/** The browser is about to forget its old cookie, so no copy of that should live on. */
async function revokeReplacedCookie({ db, tokens }: Services, request: FastifyRequest, userId: string): Promise<void> {
  const old = await tokens.verify(readSessionCookie(request) ?? '', 'session');
  if (old)
    await write(db, revocationLocks(old.sub), (tx) =>
      revokeToken(tx, actorOf(request, userId), old.sub, old.jti, old.exp * 1000),
    );
}

export function signInRoutes(app: App, services: Services): void {
  app.post(
    '/login/session',
    {
      config: { access: 'anyone' },
      schema: { summary: 'Sign a browser in for 12 hours', body: signInSchema, response: { 200: userSchema } },
    },
    async (request, reply) => {
      const user = await checkSignIn(services, request, request.body);
      await revokeReplacedCookie(services, request, user.id);
      setSessionCookie(reply, await issueToken(services, request, user, { type: 'session', seconds: SESSION_SECONDS }));
      return presentUser(user);
    },
  );

  // In a scope of its own, so that no other route accepts a form.
  app.register(async (scope: App) => {
    await scope.register(formBody);
    scope.post(
      '/login/access-token',
      {
        config: { access: 'anyone' },
        schema: {
          summary: 'Get a bearer token for one hour',
          consumes: ['application/json', 'application/x-www-form-urlencoded'],
          body: signInSchema,
          response: { 200: accessTokenSchema },
        },
      },
      async (request) => {
        const user = await checkSignIn(services, request, request.body);
        const { token } = await issueToken(services, request, user, { type: 'api', seconds: ACCESS_TOKEN_SECONDS });
        return { access_token: token, token_type: 'bearer' as const, expires_in: ACCESS_TOKEN_SECONDS };
      },
    );
  });

  app.post(
    '/login/logout',
    {
      config: { access: 'any-sign-in' },
      schema: { summary: 'Sign out, which revokes the session or token that calls', response: { 200: revokedSchema } },
    },
    async (request, reply) => {
      const { sub, jti, exp, token_type } = callerOf(request).claims;
      const made = await asCaller(services.db, request, revocationLocks(sub), async (tx, user) => {
        await audit(tx, actorOf(request), 'sign_out');
        await revokeToken(tx, actorOf(request), sub, jti, exp * 1000);
        return findCreations(tx, user, { userId: sub, jti });
      });
      if (token_type === 'session') clearSessionCookie(reply);
      return { ...DONE, made };
    },
  );
}
