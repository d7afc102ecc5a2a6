import { z } from 'zod';
import { FORMATS } from '../../formats/index.ts';
import { recordingSchema } from '../../protocol/recordings.ts';
import { exportFormatSchema, renameSpeakerSchema, transcriptSchema } from '../../protocol/transcripts.ts';
import { callerOf, recordingOf } from '../access/route-access.ts';
import { actorOf } from '../audit/actor.ts';
import { audit } from '../audit/trail.ts';
import { contentDisposition } from '../http/download.ts';
import type { App } from '../http/types.ts';
import { changeRecording } from '../recordings/lifecycle.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording } from '../recordings/present.ts';
import { requireReady } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { readTranscript } from './queries.ts';
import { nameSpeaker } from './speakers.ts';

export function transcriptRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/recordings/:id/transcript',
    {
      config: { access: 'recording-viewer' },
      schema: { summary: 'Who said what, and when', params: recordingParams, response: { 200: transcriptSchema } },
    },
    (request) => readTranscript(db, recordingOf(request)),
  );

  app.get(
    '/recordings/:id/export',
    {
      config: { access: 'recording-viewer' },
      schema: {
        summary: 'The transcript as a download',
        params: recordingParams,
        querystring: z.object({ format: exportFormatSchema.default('txt') }),
      },
    },
    async (request, reply) => {
      const recording = recordingOf(request);
      requireReady(recording);
      const { format } = request.query;
      await audit(db, actorOf(request), 'meeting_exported', { detail: `${recording.id} as ${format}` });
      const content = FORMATS[format].write(await readTranscript(db, recording), recording.title);
      return reply
        .type(`${FORMATS[format].mediaType}; charset=utf-8`)
        .header('content-disposition', contentDisposition('attachment', recording.title, format))
        .send(Buffer.from(content));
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
      await changeRecording(services, recording, (tx) =>
        nameSpeaker(tx, recording, request.params.speaker_id, request.body.name, callerOf(request).user.id),
      );
      return presentRecording(db, request, recording);
    },
  );
}
