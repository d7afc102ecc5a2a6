import { z } from 'zod';
import { redoOfferSchema } from '../../protocol/models.ts';
import { recordingSchema, regroupSchema, reprocessSchema } from '../../protocol/recordings.ts';
import { Regrouper } from '../../speech/index.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { DONE, doneSchema } from '../http/done.ts';
import type { App } from '../http/types.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording } from '../recordings/present.ts';
import type { Services } from '../services.ts';
import { reprocessRecording } from './queue.ts';
import { dismissRedoOffer, findRedoOffer, redoWeaker } from './redo.ts';
import { regroupRecording } from './regroup.ts';

export function processingRoutes(app: App, services: Services): void {
  const regrouper = new Regrouper();
  app.addHook('onClose', () => regrouper.close());

  app.post(
    '/recordings/:id/regroup',
    {
      config: { access: 'recording-editor' },
      schema: {
        summary: 'Say how many people spoke, and have the speakers told apart again',
        description: 'The speakers’ ids may change.',
        params: recordingParams,
        body: regroupSchema,
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      await regroupRecording(services, regrouper, recordingOf(request), request.body.speakers);
      return presentRecording(services.db, request);
    },
  );

  app.post(
    '/recordings/:id/reprocess',
    {
      config: { access: 'recording-owner' },
      schema: {
        summary: 'Transcribe again with the models now in use, keeping names and corrections',
        params: recordingParams,
        body: reprocessSchema.nullish(),
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      await reprocessRecording(services, recordingOf(request), request.body ?? {});
      return presentRecording(services.db, request);
    },
  );

  const config = { access: 'user' } as const;

  app.get(
    '/users/me/redo',
    {
      config,
      schema: { summary: 'How many of your meetings a weaker model transcribed', response: { 200: redoOfferSchema } },
    },
    (request) => findRedoOffer(services, callerOf(request).user.id),
  );

  app.post(
    '/users/me/redo',
    {
      config,
      schema: {
        summary: 'Transcribe again the meetings that a weaker model transcribed',
        description: 'The model now in use does it, and the meetings stay `ready` meanwhile.',
        response: { 200: z.object({ count: z.int().describe('How many were queued') }) },
      },
    },
    async (request) => ({ count: await redoWeaker(services, callerOf(request).user.id) }),
  );

  app.delete(
    '/users/me/redo',
    {
      config,
      schema: {
        summary: 'Decline to have older meetings transcribed again, until another model is in use',
        response: { 200: doneSchema },
      },
    },
    (request) => dismissRedoOffer(services, callerOf(request).user.id).then(() => DONE),
  );
}
