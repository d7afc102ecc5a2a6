import { z } from 'zod';
import { FORMATS } from '../../formats/index.ts';
import { exportFormatSchema } from '../../protocol/transcripts.ts';
import { recordingOf } from '../access/route-access.ts';
import { actorOf } from '../audit/actor.ts';
import { audit } from '../audit/trail.ts';
import { contentDisposition } from '../http/download.ts';
import type { App } from '../http/types.ts';
import { recordingParams } from '../recordings/params.ts';
import { requireReady } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { readTranscript } from '../transcripts/queries.ts';

export function exchangeRoutes(app: App, services: Services): void {
  const { db } = services;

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
}
