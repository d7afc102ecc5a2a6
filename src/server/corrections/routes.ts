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
        summary: 'Edit, reassign, split, join or remove segments of the transcript',
        description:
          'All of `edits` are made, or none. The body may have up to 6 MiB. An edit names segments by speaker, ' +
          'times and text, exactly as the transcript gave them, and lists what takes their place. If one has ' +
          'changed since, the answer is 409 `edit_conflict`.\n\n' +
          'The server works out the times of the words, unless either side of an edit has over 20,000 ' +
          'characters. A speaker who is left without segments is dropped, and `stated_speakers` becomes the ' +
          'number who remain.',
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
