import { fileDetailsSchema, fileLookupSchema } from '../../protocol/importing.ts';
import { duplicateSchema, recordingSchema } from '../../protocol/recordings.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import type { App } from '../http/types.ts';
import { findDuplicate } from '../recordings/duplicates.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording } from '../recordings/present.ts';
import { findRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { beginAddingAudio, dropAddedAudio } from './added-audio.ts';

export function importingRoutes(app: App, services: Services): void {
  const { db } = services;

  // A POST, which keeps the digest and the name out of proxies' logs.
  app.post(
    '/recordings/lookup',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Find out whether you have already imported a file',
        description:
          '`recording` is the meeting that came from it, or null. This command gives a file’s `file_digest`: ' +
          "`split -b 8M --filter='openssl dgst -sha256 -binary' FILE | sha256sum`",
        body: fileLookupSchema,
        response: { 200: duplicateSchema },
      },
    },
    async (request) => {
      const id = await findDuplicate(db, callerOf(request).user.id, request.body);
      const found = id && (await findRecording(db, id));
      return { recording: found ? await presentRecording(db, request, found) : null };
    },
  );

  app.post(
    '/recordings/:id/added-audio',
    {
      config: { access: 'recording-owner' },
      schema: {
        summary: 'Start an upload in pieces to a meeting that has only a transcript',
        description:
          'This takes the place of `POST /recordings`; send the pieces and finish as usual. The meeting stays ' +
          '`ready`, while its `added_audio` goes from `uploading` through `packing` to null, or to `failed`. ' +
          'Starting again with the same `file_digest` keeps the pieces that are stored.',
        params: recordingParams,
        body: fileDetailsSchema.nullish(),
        response: { 200: recordingSchema },
      },
    },
    async (request) =>
      presentRecording(db, request, await beginAddingAudio(services, recordingOf(request), request.body ?? {})),
  );

  app.delete(
    '/recordings/:id/added-audio',
    {
      config: { access: 'recording-owner' },
      schema: {
        summary: 'Give up added audio that is unfinished or has failed. The transcript stays',
        params: recordingParams,
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      await dropAddedAudio(services, recordingOf(request));
      return presentRecording(db, request);
    },
  );
}
