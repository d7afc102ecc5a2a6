import type { FastifyRequest } from 'fastify';
import { isTranscriptFile, SNIFFED_BYTES } from '../../formats/read/sniff.ts';
import { MAX_FILE_BYTES, MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import { toOneLine } from '../../protocol/text.ts';
import { checkFileSize } from '../audio/track-limits.ts';
import { ApiError } from '../http/errors.ts';

const ENVELOPE_BYTES = 64 * 1024;
// One byte over the limit gets through the parser, so that the file is refused rather than cut short.
export const PARSER_LIMITS = { fileSize: MAX_FILE_BYTES + 1, files: 2, fields: 10, fieldSize: 1024 };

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

/** The one file of a multipart request. */
export async function receiveFile(
  request: FastifyRequest,
): Promise<{ file_name?: string; isText: boolean; content: AsyncIterable<Buffer> }> {
  const { name, content } = await uploadedFile(request);
  const { head, whole } = await peek(content);
  const file_name = toOneLine(name.slice(0, MAX_TITLE_LENGTH)) || undefined;
  return { file_name, isText: isTranscriptFile(head, name), content: whole };
}
