import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { ERROR_STATUS, type ErrorCode } from '../../protocol/errors.ts';
import { MAX_PIECE_BYTES } from '../../protocol/limits.ts';
import { isDiskFull } from '../../system-errors.ts';
import { StoreUnavailable } from '../platform/blobs.ts';
import { DatabaseUnavailable } from '../platform/database.ts';

interface Extras {
  fields?: Record<string, unknown>;
  headers?: Record<string, string>;
}

/** A refusal that the caller is told about: a stable code, and a sentence for people. */
export class ApiError extends Error {
  readonly code: ErrorCode;
  readonly extras: Extras;

  constructor(code: ErrorCode, detail: string, extras: Extras = {}) {
    super(detail);
    this.code = code;
    this.extras = extras;
  }
}

export const DISK_FULL_DETAIL = "The server's disk is full. Free some space there, then try again.";

function outageOf(store: string): ApiError {
  const detail = `The server cannot use its ${store} at the moment. Try again shortly.`;
  return new ApiError('storage_unavailable', detail, { headers: { 'retry-after': '5' } });
}

function toApiError(error: FastifyError, request: FastifyRequest): ApiError {
  if (error instanceof ApiError) return error;
  if (hasZodFastifySchemaValidationErrors(error)) {
    const problems = error.validation
      .slice(0, 3)
      .map(({ instancePath, message }) => `${instancePath.slice(1) || error.validationContext}: ${message}`);
    return new ApiError('invalid_request', `${problems.join('; ')}.`);
  }
  if (error.statusCode === 413) {
    return new ApiError(
      'too_large',
      `The request's body is over the limit of ${request.routeOptions.bodyLimit} bytes.`,
    );
  }
  if (error.statusCode === 415)
    return new ApiError('unsupported_media_type', 'This route does not take that Content-Type.');
  if (error.statusCode && error.statusCode < 500) {
    // The parser's own message may quote the request, and with it a password.
    return new ApiError('invalid_request', 'The request is malformed: its address or body cannot be read.');
  }
  request.log.error({ err: error, route: request.routeOptions.url }, 'A request failed');
  if (isDiskFull(error)) return new ApiError('disk_full', DISK_FULL_DETAIL);
  if (error instanceof DatabaseUnavailable) return outageOf('database');
  if (error instanceof StoreUnavailable) return outageOf('audio store');
  return new ApiError('internal_error', 'Something went wrong on the server. Its log has the details.');
}

/** Node reads a refused body to its end to keep the connection. That is only worth it for a small one. */
function hasLargeUnreadBody({ raw, headers }: FastifyRequest): boolean {
  return !raw.complete && ('transfer-encoding' in headers || Number(headers['content-length']) > MAX_PIECE_BYTES);
}

export function sendError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const { code, message, extras } = toApiError(error, request);
  if (hasLargeUnreadBody(request)) reply.header('connection', 'close');
  // Node leaves a body that a parser has begun on, and the rest of it would block the connection's next request.
  else request.raw.unpipe().resume();
  if (code === 'unauthenticated') reply.header('www-authenticate', 'Bearer');
  reply
    .status(ERROR_STATUS[code])
    .headers(extras.headers ?? {})
    .type('application/json')
    .send({ code, detail: message, ...extras.fields });
}
