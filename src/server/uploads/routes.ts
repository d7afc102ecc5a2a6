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
        summary: 'Store up to 8 MiB of application/octet-stream at an offset; answers once it is durable',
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
        summary: 'The byte ranges that are stored',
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
        summary: 'End the upload and queue it; 409 with `missing` if some ranges never came',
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
