import { z } from 'zod';
import { createUserSchema, updateUserSchema, userListSchema, userSchema } from '../../protocol/accounts.ts';
import { changedUserSchema } from '../../protocol/creations.ts';
import { isAbove } from '../../protocol/roles.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller } from '../access/caller.ts';
import { makerOf, recordCreation } from '../access/creations.ts';
import { findCreations } from '../access/standing-creations.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { ROLES, revocationLocks } from '../platform/locks.ts';
import type { Services } from '../services.ts';
import { changeStanding, findManagedUser, requireRank, resetPassword } from './administration.ts';
import { hashNewPassword } from './passwords.ts';
import { findUser, insertUser, presentUser } from './users.ts';

export function userRoutes(app: App, { db }: Services): void {
  app.get(
    '/users',
    { config: { access: 'admin' }, schema: { summary: 'All users', response: { 200: userListSchema } } },
    async () => ({
      items: (await db.selectFrom('users').selectAll().orderBy('username_key').execute()).map(presentUser),
    }),
  );

  app.post(
    '/users',
    {
      config: { access: 'admin' },
      schema: {
        summary: 'Add a user, who must then change the password',
        body: createUserSchema,
        response: { 201: userSchema },
      },
    },
    async (request, reply) => {
      const { username, password, role } = request.body;
      const password_hash = await hashNewPassword(password);
      const user = await asCaller(db, request, [ROLES], async (tx, admin) => {
        requireRank(admin, role);
        const created = await insertUser(tx, { username, role, password_hash, must_change_password: 1 });
        await audit(tx, actorOf(request), 'user_created', { targetId: created.id, detail: role });
        await recordCreation(tx, makerOf(request), 'account', created.id);
        return created;
      });
      return reply.status(201).send(presentUser(user));
    },
  );

  app.patch(
    '/users/:id',
    {
      config: { access: 'admin' },
      schema: {
        summary: "Reset a user's password, deactivate them or change their role",
        params: z.object({ id: z.string() }),
        body: updateUserSchema,
        response: { 200: changedUserSchema },
      },
    },
    async (request) => {
      const { password, ...standing } = request.body;
      const passwordHash = password === undefined ? undefined : await hashNewPassword(password);
      return asCaller(db, request, revocationLocks(request.params.id), async (tx, admin) => {
        const user = await findManagedUser(tx, admin, request.params.id);
        if (standing.role) requireRank(admin, standing.role);
        if (passwordHash && user.id === admin.id) {
          throw new ApiError('forbidden', 'To change your own password, give the current one at /users/me/password.');
        }
        if (passwordHash) await resetPassword(tx, actorOf(request), user, passwordHash);
        await changeStanding(tx, actorOf(request), user, standing);
        const changed = await findUser(tx, user.id);
        const maker = makerOf(request);
        if (passwordHash) await recordCreation(tx, maker, 'password_reset', user.id);
        if (isAbove(changed.role, user.role)) await recordCreation(tx, maker, 'promotion', user.id, user.role);
        if (changed.is_active && !user.is_active) await recordCreation(tx, maker, 'reactivation', user.id);
        const isRevoked = changed.token_version !== user.token_version;
        return { ...presentUser(changed), made: isRevoked ? await findCreations(tx, admin, { userId: user.id }) : [] };
      });
    },
  );
}
