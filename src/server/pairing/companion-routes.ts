import {
  companionTokenSchema,
  confirmSchema,
  controlSecretSchema,
  redeemedSchema,
  redeemSchema,
  stateReceiptSchema,
  stateReportSchema,
} from '../../protocol/companion.ts';
import { actorOf } from '../access/actor.ts';
import { pairingOf } from '../access/caller.ts';
import { revokePairings } from '../access/pairings.ts';
import { addressOf } from '../http/address.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { accountLock, revocationLocks } from '../platform/locks.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { newControlSecret } from './control.ts';
import { redeemGrant } from './grants.ts';

const ACCESS_TOKEN_SECONDS = 5 * 60;

/** What a Companion calls to keep up its own pairing. */
export function companionRoutes(app: App, services: Services): void {
  const { db, tokens, secrets } = services;

  app.post(
    '/companion/redeem',
    {
      config: { access: 'not-a-browser' },
      schema: { summary: 'Trade a grant for a pairing', body: redeemSchema, response: { 200: redeemedSchema } },
    },
    (request) => redeemGrant(services, request.body, addressOf(request)),
  );

  app.post(
    '/companion/confirm',
    {
      config: { access: 'any-pairing' },
      schema: {
        summary: 'Confirm a pairing that the Companion has stored',
        body: confirmSchema,
        response: { 200: doneSchema },
      },
    },
    async (request) => {
      const { id, user_id } = pairingOf(request);
      const { replaces } = request.body;
      // The write asks the gate again under these locks, so the pairing has neither ended nor expired meanwhile.
      await write(db, revocationLocks(user_id), async (tx) => {
        const confirmed = await tx
          .updateTable('pairings')
          .set({ is_confirmed: 1 })
          .where('id', '=', id)
          .where('is_confirmed', '=', 0)
          .returning('id')
          .executeTakeFirst();
        if (confirmed) await audit(tx, actorOf(request), 'companion_paired', { detail: id });
        if (replaces) await revokePairings(tx, actorOf(request), user_id, { id: replaces });
      });
      return DONE;
    },
  );

  app.post(
    '/companion/disconnect',
    { config: { access: 'any-pairing' }, schema: { summary: 'End this pairing', response: { 200: doneSchema } } },
    async (request) => {
      const { id, user_id } = pairingOf(request);
      await write(db, revocationLocks(user_id), (tx) => revokePairings(tx, actorOf(request), user_id, { id }));
      return DONE;
    },
  );

  app.post(
    '/companion/access-token',
    {
      config: { access: 'pairing' },
      schema: { summary: 'Get a 5-minute token that can only upload', response: { 200: companionTokenSchema } },
    },
    async (request) => ({
      access_token: await tokens.signForCompanion(pairingOf(request), ACCESS_TOKEN_SECONDS),
      expires_in: ACCESS_TOKEN_SECONDS,
    }),
  );

  app.post(
    '/companion/control-secret',
    {
      config: { access: 'pairing' },
      schema: { summary: 'Renew the control secret, raising its version', response: { 200: controlSecretSchema } },
    },
    async (request) => {
      const { id, user_id, secret_version } = pairingOf(request);
      const { columns, shown } = await newControlSecret(secrets, secret_version + 1);
      // The new version ends the Companion's tokens.
      await write(db, [accountLock(user_id)], (tx) =>
        tx
          .updateTable('pairings')
          .set(columns)
          .where('id', '=', id)
          .where('secret_version', '=', secret_version)
          .returning('id')
          .executeTakeFirstOrThrow(() => new ApiError('conflict', 'The secret was renewed meanwhile. Try again.')),
      );
      return shown;
    },
  );

  app.post(
    '/companion/state',
    {
      config: { access: 'pairing' },
      schema: {
        summary: 'Report what the Companion is doing',
        body: stateReportSchema,
        response: { 200: stateReceiptSchema },
      },
    },
    async (request) => {
      const { id, secret_version } = pairingOf(request);
      await write(db, [], (tx) =>
        tx
          .updateTable('pairings')
          .set({ ...request.body, last_seen_at: Date.now() })
          .where('id', '=', id)
          .execute(),
      );
      return { secret_version, server_time: new Date().toISOString() };
    },
  );
}
