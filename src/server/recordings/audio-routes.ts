import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import parseRange from 'range-parser';
import { z } from 'zod';
import { type ByteRange, type LiveTrack, liveTrackSchema } from '../../protocol/recordings.ts';
import type { ByteSource } from '../../speech/byte-source.ts';
import { recordingOf } from '../access/route-access.ts';
import { contentDisposition } from '../http/download.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { asWav, mixOf } from '../live/pcm.ts';
import { openBlob } from '../platform/blobs.ts';
import type { RecordingRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { recordingParams } from './params.ts';
import { findTracks, longestOf, openTrack } from './tracks.ts';

const BLOCK_BYTES = 256 * 1024;

interface Playable {
  source: ByteSource;
  type: string;
  extension: string;
}

/** The Opus copy once there is one. Until then, a live recording plays straight from its stored samples. */
export async function openPlayable(services: Services, recording: RecordingRow, only?: LiveTrack): Promise<Playable> {
  if (recording.is_text_only) throw new ApiError('not_found', 'This meeting has no audio.');
  const tracks = (await findTracks(services.db, recording.id)).filter(({ track }) => !only || track === only);
  const kept = only ? tracks[0] : recording;
  if (!kept) throw new ApiError('not_found', `This meeting has no ${only} track.`);
  if (kept.audio_key !== null && kept.audio_size !== null) {
    return { source: openBlob(services.blobs, kept.audio_key, kept.audio_size), type: 'audio/ogg', extension: 'opus' };
  }
  if (recording.source !== 'live') throw new ApiError('not_ready', 'This meeting has no playable audio yet.');
  const size = longestOf(tracks);
  const mix = mixOf(
    tracks.map((track) => openTrack(services, track, size)),
    size,
  );
  return { source: asWav(mix), type: 'audio/wav', extension: 'wav' };
}

export async function* readBlocks(source: ByteSource, { start, end }: ByteRange): AsyncGenerator<Buffer> {
  for (let offset = start; offset < end; offset += BLOCK_BYTES) {
    yield source.read(offset, Math.min(BLOCK_BYTES, end - offset));
  }
}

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
        summary: "The audio, or one live track of it, in the recording's `audio_type`, with byte ranges",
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
