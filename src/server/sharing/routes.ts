import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { shareInputSchema, shareListSchema } from '../../protocol/sharing.ts';
import { actorOf } from '../access/actor.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { usernameKey } from '../accounts/users.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { audit } from '../platform/audit-trail.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { changeRecording } from '../recordings/change.ts';
import { recordingParams } from '../recordings/params.ts';
import type { Services } from '../services.ts';
import { listShares } from './shares.ts';

const config = { access: 'recording-owner' } as const;
const response = { 200: shareListSchema };

async function endShare(
  services: Services,
  request: FastifyRequest,
  recording: RecordingRow,
  userId: string,
): Promise<void> {
  await changeRecording(services, recording, async (tx, { id }) => {
    await tx
      .deleteFrom('shares')
      .where('recording_id', '=', id)
      .where('user_id', '=', userId)
      .returning('role')
      .executeTakeFirstOrThrow(() => new ApiError('not_found', 'This meeting is not shared with that user.'));
    await audit(tx, actorOf(request), 'share_revoked', { targetId: userId, detail: id });
  });
  services.changes.tell(userId, recording.id);
}

export function sharingRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/recordings/:id/shares',
    { config, schema: { summary: 'Who a meeting is shared with', params: recordingParams, response } },
    async (request) => ({ items: await listShares(db, recordingOf(request).id) }),
  );

  app.post(
    '/recordings/:id/shares',
    {
      config,
      schema: {
        summary: 'Share a meeting with a user, or change what they may do',
        params: recordingParams,
        body: shareInputSchema,
        response,
      },
    },
    async (request) => {
      const { username, role } = request.body;
      await changeRecording(services, recordingOf(request), async (tx, { id, owner_id }) => {
        const user = await tx
          .selectFrom('users')
          .select('id')
          .where('username_key', '=', usernameKey(username))
          .where('is_active', '=', 1)
          .executeTakeFirstOrThrow(() => new ApiError('invalid_request', 'No user of this server has that name.'));
        if (user.id === owner_id) throw new ApiError('invalid_request', 'This meeting is yours already.');
        await tx
          .insertInto('shares')
          .values({ recording_id: id, user_id: user.id, role })
          .onConflict((conflict) => conflict.columns(['recording_id', 'user_id']).doUpdateSet({ role }))
          .execute();
        await audit(tx, actorOf(request), 'meeting_shared', { targetId: user.id, detail: `${id} as ${role}` });
      });
      return { items: await listShares(db, recordingOf(request).id) };
    },
  );

  app.delete(
    '/recordings/:id/shares/:user_id',
    {
      config,
      schema: {
        summary: 'Take a share back',
        params: recordingParams.extend({ user_id: z.uuid().toLowerCase() }),
        response,
      },
    },
    async (request) => {
      const recording = recordingOf(request);
      await endShare(services, request, recording, request.params.user_id);
      return { items: await listShares(db, recording.id) };
    },
  );

  app.delete(
    '/users/me/shares/:id',
    {
      config: { access: 'recording-viewer' },
      schema: {
        summary: 'Leave a meeting that is shared with you',
        params: recordingParams,
        response: { 200: doneSchema },
      },
    },
    async (request) => {
      await endShare(services, request, recordingOf(request), callerOf(request).user.id);
      return DONE;
    },
  );
}
