import { z } from 'zod';
import {
  CONTROL_TOKEN,
  grantSchema,
  localTokenRequestSchema,
  localTokenSchema,
  pairingListSchema,
} from '../../protocol/companion.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller, callerOf } from '../access/caller.ts';
import { makerOf } from '../access/creations.ts';
import { findPairings, presentPairing, revokePairings } from '../access/pairings.ts';
import { findManagedUser } from '../accounts/administration.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { revocationLocks } from '../platform/locks.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { signControlToken } from './control.ts';
import { expireUnconfirmedPairings } from './expiry.ts';
import { createGrant } from './grants.ts';

function noSuchPairing(): ApiError {
  return new ApiError('not_found', 'You have no such Companion.');
}

export function pairingRoutes(app: App, services: Services): void {
  const { db } = services;
  expireUnconfirmedPairings(app, db);

  app.post(
    '/companion/grants',
    {
      config: { access: 'browser' },
      schema: { summary: 'Get a single-use, 60-second grant for pairing', response: { 200: grantSchema } },
    },
    (request) => createGrant(services, callerOf(request).user, makerOf(request)),
  );

  app.post(
    '/companion/local-tokens',
    {
      config: { access: 'browser' },
      schema: {
        summary: "Get a 2-minute token for a Companion's local API",
        body: localTokenRequestSchema,
        response: { 200: localTokenSchema },
      },
    },
    async (request) => {
      const { actions, pairing_id } = request.body;
      const own = await findPairings(db, callerOf(request).user.id);
      const pairing = own.find(
        ({ id, is_confirmed }) => is_confirmed && (pairing_id === undefined || id === pairing_id),
      );
      if (!pairing) throw noSuchPairing();
      return { token: await signControlToken(services, pairing, actions), expires_in: CONTROL_TOKEN.seconds };
    },
  );

  app.get(
    '/companion/pairings',
    { config: { access: 'user' }, schema: { summary: 'Your Companions', response: { 200: pairingListSchema } } },
    async (request) => ({ items: (await findPairings(db, callerOf(request).user.id)).map(presentPairing) }),
  );

  app.delete(
    '/companion/pairings/:id',
    {
      config: { access: 'user' },
      schema: { summary: 'Revoke a Companion', params: z.object({ id: z.string() }), response: { 200: doneSchema } },
    },
    async (request) => {
      const userId = callerOf(request).user.id;
      const { id } = request.params;
      const ended = await write(db, revocationLocks(userId), (tx) =>
        revokePairings(tx, actorOf(request), userId, { id }),
      );
      if (ended === 0) throw noSuchPairing();
      return DONE;
    },
  );

  app.get(
    '/users/:id/pairings',
    {
      config: { access: 'admin' },
      schema: {
        summary: "A user's Companions",
        params: z.object({ id: z.string() }),
        response: { 200: pairingListSchema },
      },
    },
    async (request) => {
      const { id } = await findManagedUser(db, callerOf(request).user, request.params.id);
      return { items: (await findPairings(db, id)).map(presentPairing) };
    },
  );

  app.delete(
    '/users/:id/pairings/:pairing_id',
    {
      config: { access: 'admin' },
      schema: {
        summary: "Revoke a user's Companion",
        params: z.object({ id: z.string(), pairing_id: z.string() }),
        response: { 200: doneSchema },
      },
    },
    (request) =>
      asCaller(db, request, revocationLocks(request.params.id), async (tx, admin) => {
        const user = await findManagedUser(tx, admin, request.params.id);
        const ended = await revokePairings(tx, actorOf(request), user.id, { id: request.params.pairing_id });
        if (ended === 0) throw new ApiError('not_found', 'That user has no such Companion.');
        return DONE;
      }),
  );
}
