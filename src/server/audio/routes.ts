import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import parseRange from 'range-parser';
import { z } from 'zod';
import { type ByteRange, liveTrackSchema } from '../../protocol/recordings.ts';
import { recordingOf } from '../access/caller.ts';
import { contentDisposition } from '../http/download.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { recordingParams } from '../recordings/params.ts';
import type { Services } from '../services.ts';
import { openPlayable, readBlocks } from './playable.ts';

/** Serves one range. A malformed header, or several ranges, gets the whole file, as HTTP allows. */
function chooseRange(header: string | undefined, size: number, reply: FastifyReply): ByteRange {
  const ranges = header === undefined ? -2 : parseRange(size, header, { combine: true });
  if (ranges === -1) {
    throw new ApiError('range_not_satisfiable', `The audio has ${size} bytes.`, {
      headers: { 'content-range': `bytes */${size}` },
    });
  }
  const range = ranges !== -2 && ranges.type === 'bytes' && ranges.length === 1 ? ranges[0] : undefined;
  if (!range) return { start: 0, end: size };
  reply.status(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`);
  return { start: range.start, end: range.end + 1 };
}

export function audioRoutes(app: App, services: Services): void {
  app.get(
    '/recordings/:id/audio',
    {
      config: { access: 'recording-viewer' },
      schema: {
        summary: 'Download or play a meeting’s audio',
        description:
          'The answer is audio of the meeting’s `audio_type`: status 200 for all of it, or 206 for a `Range` ' +
          'header. A live meeting gives the mix of its tracks, unless `track` names one. It is WAV until its ' +
          'Opus copies are made.',
        params: recordingParams,
        querystring: z.object({ track: liveTrackSchema.optional() }),
      },
    },
    async (request, reply) => {
      const recording = recordingOf(request);
      const { source, type, extension } = await openPlayable(services, recording, request.query.track);
      const range = chooseRange(request.headers.range, source.size, reply);
      return reply
        .type(type)
        .header('accept-ranges', 'bytes')
        .header('content-length', range.end - range.start)
        .header('content-disposition', contentDisposition('inline', recording.title, extension))
        .send(Readable.from(readBlocks(source, range), { objectMode: false }));
    },
  );
}
