import { z } from 'zod';
import { MAX_PIECE_BYTES } from '../../protocol/limits.ts';
import { finishRecordingSchema, storedRangesSchema, trackSchema } from '../../protocol/recordings.ts';
import { recordingOf } from '../access/caller.ts';
import { tellArrival } from '../audio/arrivals.ts';
import { joinRanges } from '../audio/ranges.ts';
import { findPieces } from '../audio/tracks.ts';
import { DONE, doneSchema } from '../http/done.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { finishUpload } from '../pieces/finish.ts';
import { storePiece } from '../pieces/store-piece.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { recordingParams } from '../recordings/params.ts';
import { receiptFor, receiptSchema } from '../recordings/receipt.ts';
import type { Services } from '../services.ts';
import { checkFirstPiece, finishIfText } from './uploaded-text.ts';

const trackParams = recordingParams.extend({ track: trackSchema });
const offsetSchema = z
  .string()
  .regex(/^\d{1,15}$/, 'must be a whole number of bytes')
  .transform(Number);

export function uploadRoutes(app: App, services: Services): void {
  const { db } = services;
  app.addContentTypeParser('application/octet-stream', { parseAs: 'buffer' }, (_request, body, done) =>
    done(null, body),
  );

  app.put(
    '/recordings/:id/tracks/:track',
    {
      config: { access: 'recording-uploader', onlyWrites: true },
      bodyLimit: MAX_PIECE_BYTES,
      schema: {
        summary: 'Store one piece of an upload',
        description:
          'The body is up to 8 MiB of `application/octet-stream`, and `offset` is its place in the track, in ' +
          'bytes. A 200 means that it is stored durably. Pieces may repeat, overlap or come in any order, but ' +
          'different bytes for a stored range are refused. If the disk is nearly full, the answer is 507: keep ' +
          'the piece and try again.\n\n' +
          'The track `file` is a file of audio, video or a transcript. The live tracks `mic` and `system` are ' +
          '16 kHz mono signed 16-bit little-endian PCM on one clock, so a second is 32,000 bytes, and offsets ' +
          'and lengths are even. Send about a second at a time, with both tracks in step. A piece is refused if ' +
          'it is more than 2 hours ahead of both the audio so far and the meeting’s age.\n\n' +
          'A live meeting that was finished with something missing still takes pieces while `takes_audio` is ' +
          'true. After that a new piece answers 409 `upload_finished`, and belongs in a new meeting.',
        params: trackParams,
        querystring: z.object({ offset: offsetSchema }),
        response: { 200: doneSchema },
      },
    },
    async (request) => {
      const bytes = request.body;
      if (!Buffer.isBuffer(bytes) || bytes.length === 0) {
        throw new ApiError('invalid_request', 'Send at least one byte, as application/octet-stream.');
      }
      const admittedRow = (): RecordingRow => recordingOf(request);
      const piece = { ...request.params, ...request.query, bytes, admittedRow };
      await checkFirstPiece(services, recordingOf(request), piece);
      await storePiece(services, recordingOf(request), piece);
      return DONE;
    },
  );

  app.get(
    '/recordings/:id/tracks/:track',
    {
      config: { access: 'recording-keeper' },
      schema: {
        summary: 'The byte ranges of a track that are stored, for resuming an upload',
        params: trackParams,
        response: { 200: storedRangesSchema },
      },
    },
    async (request) => ({ ranges: joinRanges(await findPieces(db, recordingOf(request).id, request.params.track)) }),
  );

  app.post(
    '/recordings/:id/finish',
    {
      config: { access: 'recording-uploader' },
      schema: {
        summary: 'Finish an upload, and have it transcribed',
        description:
          'If some ranges never came, the answer is 409 and lists them as `missing`. Send them and finish ' +
          'again, or set `allow_gaps`.\n\n' +
          'A file that turns out to be text is imported as a transcript. If it is not a transcript, the answer ' +
          'is 400 and the meeting is removed.',
        params: recordingParams,
        body: finishRecordingSchema,
        response: { 200: receiptSchema },
      },
    },
    async (request) => {
      const isText = await finishIfText(services, recordingOf(request), request.body);
      if (!isText) await finishUpload(services, recordingOf(request), request.body);
      tellArrival(recordingOf(request).id, 'end');
      return receiptFor(db, request, recordingOf(request));
    },
  );
}
