import { recordingSchema, regroupSchema } from '../../protocol/recordings.ts';
import { Regrouper } from '../../speech/regroup.ts';
import { recordingOf } from '../access/route-access.ts';
import type { App } from '../http/types.ts';
import { reprocessRecording } from '../recordings/lifecycle.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording } from '../recordings/present.ts';
import type { Services } from '../services.ts';
import { regroupRecording } from './regroup.ts';

export function processingRoutes(app: App, services: Services): void {
  const regrouper = new Regrouper();
  app.addHook('onClose', () => regrouper.close());

  app.post(
    '/recordings/:id/regroup',
    {
      config: { access: 'recording-editor' },
      schema: {
        summary: 'Say how many people spoke, and share the words out anew',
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
        body: regroupSchema.partial().nullish(),
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      await reprocessRecording(services, recordingOf(request), request.body?.speakers);
      return presentRecording(services.db, request);
    },
  );
}
