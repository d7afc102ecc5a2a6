import { changePasswordSchema, userSchema } from '../../protocol/accounts.ts';
import { changedUserSchema } from '../../protocol/creations.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller, callerOf } from '../access/caller.ts';
import { replaceSession } from '../access/issued-tokens.ts';
import { findCreations } from '../access/standing-creations.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { revocationLocks } from '../platform/locks.ts';
import type { Services } from '../services.ts';
import { hashNewPassword, isSamePassword } from './passwords.ts';
import { checkPasswordAgain } from './sign-in.ts';
import { presentUser, setPassword } from './users.ts';

export function profileRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/users/me',
    { config: { access: 'any-sign-in' }, schema: { summary: 'Your own account', response: { 200: userSchema } } },
    async (request) => presentUser(callerOf(request).user),
  );

  app.put(
    '/users/me/password',
    {
      config: { access: 'any-sign-in' },
      schema: {
        summary: 'Change your password',
        description: 'All your sessions and tokens end. A browser that calls this gets a fresh cookie.',
        body: changePasswordSchema,
        response: { 200: changedUserSchema },
      },
    },
    async (request, reply) => {
      const { current_password, new_password } = request.body;
      await checkPasswordAgain(db, request, current_password);
      if (isSamePassword(new_password, current_password)) {
        throw new ApiError('weak_password', 'The new password must differ from the current one.');
      }
      const hash = await hashNewPassword(new_password);
      const changed = await asCaller(db, request, revocationLocks(callerOf(request).user.id), async (tx, { id }) => {
        await audit(tx, actorOf(request), 'password_changed');
        return setPassword(tx, actorOf(request), id, hash, 'by-user');
      });
      await replaceSession(services, reply, changed, callerOf(request).claims);
      return { ...presentUser(changed), made: await findCreations(db, changed, { userId: changed.id }) };
    },
  );
}
