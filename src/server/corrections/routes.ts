import { correctedSchema, correctionSchema } from '../../protocol/corrections.ts';
import { MAX_CORRECTION_BYTES } from '../../protocol/limits.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { glossaryRoutes } from '../glossary/routes.ts';
import type { App } from '../http/types.ts';
import { scrubDeleted } from '../platform/database.ts';
import { recordingParams } from '../recordings/params.ts';
import { catchUpIndex } from '../search-index/backlog.ts';
import type { Services } from '../services.ts';
import { correctTranscript } from './correct.ts';

export function correctionRoutes(app: App, services: Services): void {
  const { db, changes } = services;
  glossaryRoutes(app, services);

  app.post(
    '/recordings/:id/corrections',
    {
      config: { access: 'recording-editor' },
      bodyLimit: MAX_CORRECTION_BYTES,
      schema: {
        summary: 'Edit, reassign, split, join or remove passages of the transcript',
        params: recordingParams,
        body: correctionSchema,
        response: { 200: correctedSchema },
      },
    },
    async (request) => {
      const recording = recordingOf(request);
      const corrected = await correctTranscript(db, recording, request.body, callerOf(request).user.id);
      changes.announce(recording);
      await catchUpIndex(db);
      await scrubDeleted(db);
      return corrected;
    },
  );
}
