import { createReadStream } from 'node:fs';
import multipart from '@fastify/multipart';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { isTranscriptFile, SNIFFED_BYTES } from '../../formats/read/sniff.ts';
import { packagePath } from '../../package-files.ts';
import { MAX_FILE_BYTES, MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import { statedLanguageSchema } from '../../protocol/models.ts';
import { recordingSchema } from '../../protocol/recordings.ts';
import { toOneLine } from '../../protocol/text.ts';
import { callerOf } from '../access/route-access.ts';
import { importTranscript } from '../exchange/import-transcript.ts';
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

async function uploadedFile(request: FastifyRequest): Promise<{ name: string; content: AsyncGenerator<Buffer> }> {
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

/** The start of a file, and all of it still to be read. */
async function peek(content: AsyncGenerator<Buffer>): Promise<{ head: Buffer; whole: AsyncIterable<Buffer> }> {
  let head = Buffer.alloc(0);
  while (head.length < SNIFFED_BYTES) {
    const next = await content.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Buffer> {
    yield head;
    yield* content;
  }
  return { head, whole: whole() };
}

export async function importRoutes(app: App, services: Services): Promise<void> {
  await app.register(multipart, { limits: PARSER_LIMITS });

  app.post(
    '/recordings/import',
    {
      config: { access: 'user' },
      schema: {
        summary: 'Import a whole file, as the multipart field `file`: audio, video, or a WebVTT or SubRip transcript',
        querystring: z.object({
          encoding: z.string().max(40).optional().describe("A transcript's; detected if left out"),
          language: statedLanguageSchema.optional(),
        }),
        response: { 201: recordingSchema },
      },
    },
    async (request, reply) => {
      const { name, content } = await uploadedFile(request);
      const file_name = toOneLine(name.slice(0, MAX_TITLE_LENGTH)) || undefined;
      const { head, whole } = await peek(content);
      const { encoding, language } = request.query;
      const ownerId = callerOf(request).user.id;
      const recording = isTranscriptFile(head, name)
        ? await importTranscript(services, ownerId, { file_name, encoding }, whole)
        : await importFile(services, ownerId, { file_name, language }, whole);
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
