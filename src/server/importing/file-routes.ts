import { createReadStream } from 'node:fs';
import multipart from '@fastify/multipart';
import { z } from 'zod';
import { packagePath } from '../../package-files.ts';
import { fileOriginSchema, ifDuplicateSchema } from '../../protocol/importing.ts';
import { statedLanguageSchema } from '../../protocol/models.ts';
import { recordingSchema } from '../../protocol/recordings.ts';
import { callerOf, recordingOf } from '../access/caller.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import { recordingParams } from '../recordings/params.ts';
import { presentRecording } from '../recordings/present.ts';
import type { Services } from '../services.ts';
import { addTranscript } from './add-transcript.ts';
import { notAudio } from './added-audio.ts';
import { importAudioInto, importFile } from './import-file.ts';
import { importTranscript } from './import-transcript.ts';
import { readTranscript } from './imported-text.ts';
import { PARSER_LIMITS, receiveFile } from './uploaded-file.ts';

const encodingSchema = z.string().max(40).optional().describe("A transcript's; detected if left out");

export async function importRoutes(app: App, services: Services): Promise<void> {
  await app.register(multipart, { limits: PARSER_LIMITS });

  app.post(
    '/recordings/import',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Import a file of audio, video or a transcript in one request',
        description:
          'The body is `multipart/form-data`, with up to 8 GiB in the field `file`. Unlike an upload in pieces, ' +
          'it cannot be resumed.\n\n' +
          'A file that you have imported before is imported again, unless `if_duplicate` refuses it. The new ' +
          'meeting’s `duplicate_of` then names the earlier one.',
        querystring: fileOriginSchema.extend({
          encoding: encodingSchema,
          language: statedLanguageSchema.optional(),
          if_duplicate: ifDuplicateSchema.optional(),
        }),
        response: { 201: recordingSchema },
      },
    },
    async (request, reply) => {
      const { file_name, isText, content } = await receiveFile(request);
      const details = { ...request.query, file_name };
      const ownerId = callerOf(request).user.id;
      const recording = isText
        ? await importTranscript(services, ownerId, details, await readTranscript(content, details.encoding))
        : await importFile(services, ownerId, details, content);
      return reply.status(201).send(await presentRecording(services.db, request, recording));
    },
  );

  app.post(
    '/recordings/:id/audio',
    {
      config: { access: 'recording-owner' },
      schema: {
        summary: 'Add audio or video to a meeting that has only a transcript',
        description: 'The body is `multipart/form-data`, with the file in the field `file`.',
        params: recordingParams,
        querystring: fileOriginSchema,
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      const { file_name, isText, content } = await receiveFile(request);
      if (isText) throw notAudio();
      const recording = await importAudioInto(services, recordingOf(request), { ...request.query, file_name }, content);
      return presentRecording(services.db, request, recording);
    },
  );

  app.post(
    '/recordings/:id/transcript',
    {
      config: { access: 'recording-owner' },
      schema: {
        summary: 'Give a meeting the words and speakers of a transcript file',
        description:
          'The body is `multipart/form-data`, with the file in the field `file`. If edits would be lost, the ' +
          'answer is 409 `would_replace_edits`, unless `replace` is `true`.',
        params: recordingParams,
        querystring: fileOriginSchema.extend({
          encoding: encodingSchema,
          replace: z.enum(['true', 'false']).optional().describe('Whether names and corrections may be lost'),
        }),
        response: { 200: recordingSchema },
      },
    },
    async (request) => {
      const { file_name, isText, content } = await receiveFile(request);
      if (!isText) throw new ApiError('invalid_request', 'This file holds no text, so it is no transcript.');
      const { encoding, replace, ...origin } = request.query;
      const file = await readTranscript(content, encoding);
      await addTranscript(services, recordingOf(request), file, {
        ...origin,
        file_name,
        mayReplace: replace === 'true',
      });
      return presentRecording(services.db, request);
    },
  );

  app.post(
    '/recordings/sample',
    {
      config: { access: 'user' },
      schema: { summary: 'Import the sample meeting', response: { 201: recordingSchema } },
    },
    async (request, reply) => {
      const content = createReadStream(packagePath('assets', 'sample-meeting.opus'));
      const recording = await importFile(
        services,
        callerOf(request).user.id,
        { title: 'Sample meeting', language: 'en' },
        content,
      );
      return reply.status(201).send(await presentRecording(services.db, request, recording));
    },
  );
}
