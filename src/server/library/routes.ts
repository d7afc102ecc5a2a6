import {
  createRecordingSchema,
  recordingFilterSchema,
  recordingListSchema,
  recordingSchema,
  updateRecordingSchema,
} from '../../protocol/recordings.ts';
import { actorOf } from '../access/actor.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { retryRecording } from '../processing/queue.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording, presentRecordings } from '../recordings/present.ts';
import { receiptFor, receiptSchema } from '../recordings/receipt.ts';
import type { Services } from '../services.ts';
import { createRecording } from './create.ts';
import { deleteRecording } from './erase.ts';
import { listRecordings } from './list.ts';
import { updateRecording } from './update.ts';

export function recordingRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/recordings',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Your meetings, newest first',
        description: '`scope` chooses between your own meetings, those shared with you, both, and your bin.',
        querystring: recordingFilterSchema,
        response: { 200: recordingListSchema },
      },
    },
    async (request) => {
      const userId = callerOf(request).user.id;
      const { rows, nextCursor } = await listRecordings(db, userId, request.query);
      return { items: await presentRecordings(db, rows, userId), next_cursor: nextCursor };
    },
  );

  app.post(
    '/recordings',
    {
      config: { access: 'uploader' },
      schema: {
        summary: 'Create a meeting, to upload its audio in pieces',
        description:
          'Send the audio with `PUT /recordings/{id}/tracks/{track}`, and then call `POST ' +
          '/recordings/{id}/finish`. The status goes from `recording` through `queued` and `processing` to ' +
          '`ready` or `failed`.\n\n' +
          'With a random UUID of your own as `id`, you can safely repeat this request. An id that another user ' +
          'has answers 404. `if_duplicate` needs `file_digest`.',
        body: createRecordingSchema.nullish(),
        response: { 201: receiptSchema },
      },
    },
    async (request, reply) => {
      const ownerId = request.pairing?.user_id ?? callerOf(request).user.id;
      const recording = await createRecording(services, ownerId, request.body ?? {}, request.pairing !== null);
      return reply.status(201).send(await receiptFor(db, request, recording));
    },
  );

  app.get(
    '/recordings/:id',
    {
      config: { access: 'recording-viewer' },
      schema: { summary: 'One meeting', params: recordingParams, response: { 200: recordingSchema } },
    },
    (request) => presentRecording(db, request),
  );

  app.patch(
    '/recordings/:id',
    {
      config: { access: 'recording-editor' },
      schema: {
        summary: 'Change a meeting’s title, date, tags or other details',
        description:
          '`confirmed_speakers` answers `is_count_doubtful` by confirming the present count. In a live meeting ' +
          'the microphone is taken to be the user, unless `shared_microphone` is set before the meeting ends.',
        params: recordingParams,
        body: updateRecordingSchema,
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      await updateRecording(services, recordingOf(request), request.body);
      return presentRecording(db, request);
    },
  );

  app.post(
    '/recordings/:id/retry',
    {
      config: { access: 'recording-owner' },
      schema: {
        summary: 'Process a failed meeting again',
        description: 'This also tries again when `added_audio` is `failed`.',
        params: recordingParams,
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      await retryRecording(services, recordingOf(request));
      return presentRecording(db, request);
    },
  );

  app.delete(
    '/recordings/:id',
    {
      config: { access: 'recording-keeper' },
      schema: {
        summary: 'Delete a meeting and its audio for good',
        params: recordingParams,
        response: { 200: doneSchema },
      },
    },
    async (request) => {
      await deleteRecording(services, recordingOf(request), actorOf(request));
      return DONE;
    },
  );
}
