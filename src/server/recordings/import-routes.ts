import { createReadStream } from 'node:fs';
import multipart from '@fastify/multipart';
import type { FastifyRequest } from 'fastify';
import { packagePath } from '../../package-files.ts';
import { MAX_FILE_BYTES, MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import { recordingSchema } from '../../protocol/recordings.ts';
import { toOneLine } from '../../protocol/text.ts';
import { callerOf } from '../access/route-access.ts';
import { ApiError } from '../http/errors.ts';
import type { App } from '../http/types.ts';
import type { Services } from '../services.ts';
import { importFile } from './import-file.ts';
import { presentRecording } from './present.ts';
import { checkFileSize } from './track-limits.ts';

const ENVELOPE_BYTES = 64 * 1024;
// One byte over the limit gets through the parser, so that the file is refused rather than cut short.
const PARSER_LIMITS = { fileSize: MAX_FILE_BYTES + 1, files: 2, fields: 10, fieldSize: 1024 };

function notOneFile(): ApiError {
  return new ApiError('invalid_request', 'Send one recording, whole, as multipart/form-data in a field named "file".');
}

async function uploadedFile(request: FastifyRequest): Promise<{ name: string; content: AsyncIterable<Buffer> }> {
  const fileBytes = Number(request.headers['content-length']) - ENVELOPE_BYTES;
  if (fileBytes > 0) checkFileSize(fileBytes);
  if (!request.isMultipart()) throw notOneFile();
  const files = request.files();
  const first = await files.next().catch(() => undefined);
  if (!first || first.done || first.value.fieldname !== 'file') throw notOneFile();

  async function* content(file: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    try {
      yield* file;
      if ((await files.next()).done) return;
    } catch {
      // The body was cut short or is malformed.
    }
    throw notOneFile();
  }
  return { name: first.value.filename ?? '', content: content(first.value.file) };
}

export async function importRoutes(app: App, services: Services): Promise<void> {
  await app.register(multipart, { limits: PARSER_LIMITS });

  app.post(
    '/recordings/import',
    {
      config: { access: 'user' },
      schema: { summary: 'Import a whole file, as the multipart field `file`', response: { 201: recordingSchema } },
    },
    async (request, reply) => {
      const { name, content } = await uploadedFile(request);
      const file_name = toOneLine(name.slice(0, MAX_TITLE_LENGTH)) || undefined;
      const recording = await importFile(services, callerOf(request).user.id, { file_name }, content);
      return reply.status(201).send(await presentRecording(services.db, request, recording));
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
      const recording = await importFile(services, callerOf(request).user.id, { title: 'Sample meeting' }, content);
      return reply.status(201).send(await presentRecording(services.db, request, recording));
    },
  );
}
