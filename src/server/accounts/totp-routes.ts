import { z } from 'zod';
import {
  passwordAgainSchema,
  recoveryCodesSchema,
  totpEnrolmentSchema,
  totpStateSchema,
} from '../../protocol/security.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller, callerOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { accountLock } from '../platform/locks.ts';
import type { UserRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { countRecoveryCodes, replaceRecoveryCodes } from './recovery-codes.ts';
import { checkPasswordAgain } from './sign-in.ts';
import { confirmEnrolment, removeTotp, startEnrolment } from './totp.ts';

function requireTotp(user: UserRow): void {
  if (!user.totp_secret) throw new ApiError('conflict', 'Two-step sign-in is off.');
}

export function totpRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/users/me/totp',
    {
      config: { access: 'user' },
      schema: { summary: 'Whether two-step sign-in is on', response: { 200: totpStateSchema } },
    },
    async (request) => {
      const { id, totp_secret } = callerOf(request).user;
      return { enabled: totp_secret !== null, recovery_codes_left: await countRecoveryCodes(db, id) };
    },
  );

  app.post(
    '/users/me/totp/enrol',
    {
      config: { access: 'browser' },
      schema: {
        summary: 'Get a secret for an authenticator',
        body: passwordAgainSchema,
        response: { 200: totpEnrolmentSchema },
      },
    },
    async (request) => {
      await checkPasswordAgain(db, request, request.body.password);
      return startEnrolment(services, callerOf(request));
    },
  );

  app.post(
    '/users/me/totp/confirm',
    {
      config: { access: 'browser' },
      schema: {
        summary: "Turn two-step sign-in on with the authenticator's first code",
        body: z.object({ code: z.string().max(100) }),
        response: { 200: recoveryCodesSchema },
      },
    },
    (request) =>
      asCaller(db, request, [accountLock(callerOf(request).user.id)], async (tx, user) => {
        await confirmEnrolment(tx, services.secrets, callerOf(request), request.body.code);
        await audit(tx, actorOf(request), 'totp_enabled');
        return { recovery_codes: await replaceRecoveryCodes(tx, user.id) };
      }),
  );

  app.post(
    '/users/me/totp/recovery-codes',
    {
      config: { access: 'browser' },
      schema: {
        summary: 'Replace the recovery codes',
        body: passwordAgainSchema,
        response: { 200: recoveryCodesSchema },
      },
    },
    async (request) => {
      await checkPasswordAgain(db, request, request.body.password);
      return asCaller(db, request, [accountLock(callerOf(request).user.id)], async (tx, user) => {
        requireTotp(user);
        await audit(tx, actorOf(request), 'recovery_codes_replaced');
        return { recovery_codes: await replaceRecoveryCodes(tx, user.id) };
      });
    },
  );

  app.post(
    '/users/me/totp/disable',
    {
      config: { access: 'browser' },
      schema: { summary: 'Turn two-step sign-in off', body: passwordAgainSchema, response: { 200: doneSchema } },
    },
    async (request) => {
      await checkPasswordAgain(db, request, request.body.password);
      await asCaller(db, request, [accountLock(callerOf(request).user.id)], async (tx, user) => {
        requireTotp(user);
        await removeTotp(tx, user.id);
        await audit(tx, actorOf(request), 'totp_disabled');
      });
      return DONE;
    },
  );
}
