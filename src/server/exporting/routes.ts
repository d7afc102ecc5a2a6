import { Readable } from 'node:stream';
import { z } from 'zod';
import { exportAllQuerySchema, exportQuerySchema, jsonExportSchema } from '../../protocol/exporting.ts';
import { actorOf } from '../access/actor.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { contentDisposition } from '../http/download.ts';
import type { App } from '../http/types.ts';
import { auditAlone } from '../platform/audit-trail.ts';
import { recordingParams } from '../recordings/params.ts';
import { requireReady } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { archiveEntries } from './archive-entries.ts';
import { exportMeeting } from './export-meeting.ts';
import { zipStream } from './zip.ts';

/** Only describes the answer: Fastify sends bytes as they are. */
const exportResponse = {
  content: { 'application/json': { schema: jsonExportSchema }, '*/*': { schema: z.custom<Uint8Array>() } },
};

export function exchangeRoutes(app: App, services: Services): void {
  const { db } = services;

  app.get(
    '/recordings/:id/export',
    {
      config: { access: 'recording-viewer' },
      schema: {
        summary: 'The transcript as a download',
        description: 'The answer is a file in the chosen `format`. The fields below are those of `json`.',
        params: recordingParams,
        querystring: exportQuerySchema,
        response: { 200: exportResponse },
      },
    },
    async (request, reply) => {
      const recording = recordingOf(request);
      requireReady(recording);
      const { format } = request.query;
      await auditAlone(db, actorOf(request), 'meeting_exported', { detail: `${recording.id} as ${format}` });
      const { type, content } = await exportMeeting(db, recording, request.query, callerOf(request).user.id);
      return reply
        .type(type)
        .header('content-disposition', contentDisposition('attachment', recording.title, format))
        .send(content);
    },
  );

  app.get(
    '/users/me/export',
    {
      config: { access: 'user' },
      schema: {
        summary: 'All your own meetings, as one ZIP file',
        description:
          'The answer has status 200, and is a ZIP file that is not encrypted. It has a folder for each meeting ' +
          'that is not in the bin. With `audio=true` it holds the audio too.',
        querystring: exportAllQuerySchema,
      },
    },
    async (request, reply) => {
      const withAudio = request.query.audio === 'true';
      const isHead = request.method === 'HEAD';
      if (!isHead) {
        await auditAlone(db, actorOf(request), 'all_meetings_exported', {
          detail: withAudio ? 'with audio' : 'without audio',
        });
      }
      const name = `Subrosa meetings ${new Date().toISOString().slice(0, 10)}`;
      return reply
        .type('application/zip')
        .header('content-disposition', contentDisposition('attachment', name, 'zip'))
        .send(isHead ? Readable.from([]) : zipStream(archiveEntries(services, callerOf(request).user.id, withAudio)));
    },
  );
}
