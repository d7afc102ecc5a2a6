import { z } from 'zod';
import { recordingSchema } from '../../protocol/recordings.ts';
import { renameSpeakerSchema, transcriptSchema } from '../../protocol/transcripts.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import type { App } from '../http/types.ts';
import { changeTranscript } from '../recordings/change.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording } from '../recordings/present.ts';
import { refuseIfRenamed } from '../recordings/previous-values.ts';
import type { Services } from '../services.ts';
import { readTranscriptJson } from './queries.ts';
import { nameSpeaker } from './speakers.ts';

export function transcriptRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/recordings/:id/transcript',
    {
      config: { access: 'recording-viewer' },
      schema: {
        summary: 'The transcript: who said what, and when',
        description:
          'During a live meeting it grows as pieces arrive, with one provisional speaker for each track. ' +
          '`words` is left out where the times of words are not known, and `overlaps` when there are none.',
        params: recordingParams,
        response: { 200: transcriptSchema },
      },
    },
    async (request, reply) => {
      const json = await readTranscriptJson(db, recordingOf(request), callerOf(request).user.id, { withWords: true });
      // Bytes go out as they are. Checking a long transcript against its schema would hold up the thread.
      return reply.type('application/json; charset=utf-8').send(json as never);
    },
  );

  app.patch(
    '/recordings/:id/speakers/:speaker_id',
    {
      config: { access: 'recording-editor' },
      schema: {
        summary: 'Name a speaker, or confirm a suggested name, so that later meetings know the voice',
        params: recordingParams.extend({ speaker_id: z.coerce.number().int() }),
        body: renameSpeakerSchema,
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      const recording = recordingOf(request);
      const userId = callerOf(request).user.id;
      await changeTranscript(services, recording, async (tx) => {
        const { previous } = request.body;
        if (previous !== undefined)
          await refuseIfRenamed(tx, recording.id, request.params.speaker_id, previous, userId);
        await nameSpeaker(tx, recording, request.params.speaker_id, request.body.name, userId);
      });
      return presentRecording(db, request, recording);
    },
  );
}
