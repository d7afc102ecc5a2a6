import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  acceptInvitationSchema,
  type Credentials,
  createInvitationSchema,
  type Invitation,
  invitationSchema,
  invitationTokenSchema,
  newInvitationSchema,
  userSchema,
} from '../../protocol/accounts.ts';
import { actorOf } from '../access/actor.ts';
import { asCaller } from '../access/caller.ts';
import { makerOf, recordAcceptance, recordCreation } from '../access/creations.ts';
import { throttled } from '../access/throttle.ts';
import { networkOf } from '../http/address.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import { ROLES, SIGN_INS } from '../platform/locks.ts';
import type { Database, UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { requireRank } from './administration.ts';
import { findInvitations, insertInvitation, invalidInvitation, removeInvitation } from './invitations.ts';
import { hashNewPassword } from './passwords.ts';
import { rememberAddress } from './sign-in-counters.ts';
import { findUserByName, insertUser, presentUser, usernameTaken } from './users.ts';

/** Runs `use` if the invitation is open. A wrong token, or an error that `use` returns, counts against the address. */
function withInvitation<Result>(
  db: Database,
  request: FastifyRequest,
  token: string,
  use: (invitation: Invitation) => Promise<Result | ApiError>,
): Promise<Result> {
  return throttled(db, [{ key: `invitation ${networkOf(request)}`, allowance: 30 }], async () => {
    const [invitation] = await findInvitations(db, token);
    return invitation ? use(invitation) : invalidInvitation();
  });
}

async function accept(
  db: Database,
  request: FastifyRequest,
  { id, role }: Invitation,
  { username, password }: Credentials,
): Promise<UserRow | ApiError> {
  if (await findUserByName(db, username)) return usernameTaken();
  const password_hash = await hashNewPassword(password);
  return write(db, [ROLES, SIGN_INS], async (tx) => {
    if (!(await removeInvitation(tx, id))) return invalidInvitation();
    const user = await insertUser(tx, { username, password_hash, role });
    await recordAcceptance(tx, id, user.id);
    await rememberAddress(tx, username, networkOf(request));
    await audit(tx, actorOf(request, user.id), 'invitation_accepted', { detail: `${role}, ${id}` });
    return user;
  });
}

export function invitationRoutes(app: App, { db, settings }: Services): void {
  app.get(
    '/invitations',
    {
      config: { access: 'admin' },
      schema: { summary: 'Open invitations', response: { 200: z.object({ items: z.array(invitationSchema) }) } },
    },
    async () => ({ items: await findInvitations(db) }),
  );

  app.post(
    '/invitations',
    {
      config: { access: 'admin' },
      schema: {
        summary: 'Invite someone with a link that works once',
        body: createInvitationSchema,
        response: { 201: newInvitationSchema },
      },
    },
    async (request, reply) => {
      const { token, ...invitation } = await asCaller(db, request, [ROLES], async (tx, admin) => {
        requireRank(admin, request.body.role);
        const made = await insertInvitation(tx, admin, request.body);
        await audit(tx, actorOf(request), 'invitation_created', { detail: `${made.role}, ${made.id}` });
        await recordCreation(tx, makerOf(request), 'invitation', made.id);
        return made;
      });
      return reply.status(201).send({ ...invitation, url: `${settings.origin}/invite#${token}` });
    },
  );

  app.delete(
    '/invitations/:id',
    {
      config: { access: 'admin' },
      schema: {
        summary: 'Withdraw an invitation',
        params: z.object({ id: z.string() }),
        response: { 200: doneSchema },
      },
    },
    async (request) => {
      await asCaller(db, request, [ROLES], async (tx, admin) => {
        const invitation = (await findInvitations(tx)).find(({ id }) => id === request.params.id);
        if (!invitation) throw new ApiError('not_found', 'There is no such invitation.');
        requireRank(admin, invitation.role);
        await removeInvitation(tx, invitation.id);
        await audit(tx, actorOf(request), 'invitation_revoked', { detail: `${invitation.role}, ${invitation.id}` });
      });
      return DONE;
    },
  );

  // A POST, to keep the token out of URLs and so out of proxies' logs.
  app.post(
    '/invitations/check',
    {
      config: { access: 'anyone' },
      schema: {
        summary: 'Check an invitation before accepting it',
        body: invitationTokenSchema,
        response: { 200: invitationSchema },
      },
    },
    (request) => withInvitation(db, request, request.body.token, async (invitation) => invitation),
  );

  app.post(
    '/invitations/accept',
    {
      config: { access: 'anyone' },
      schema: {
        summary: 'Make an account with an invitation',
        body: acceptInvitationSchema,
        response: { 201: userSchema },
      },
    },
    async (request, reply) => {
      const user = await withInvitation(db, request, request.body.token, (invitation) =>
        accept(db, request, invitation, request.body),
      );
      return reply.status(201).send(presentUser(user));
    },
  );
}
