import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { ERROR_STATUS, type ErrorCode } from '../../protocol/errors.ts';
import { errorCode } from '../../system-errors.ts';
import { SECURITY_HEADERS } from './headers.ts';

export const MAX_HEADER_BYTES = 16 * 1024;

/** Answers a request that Node could not parse, in the same shape as every other error. */
export function refuseUnreadableRequest(error: Error, socket: Socket): void {
  const [code, detail]: [ErrorCode, string] =
    errorCode(error) === 'HPE_HEADER_OVERFLOW'
      ? ['headers_too_large', `The request's headers are over the limit of ${MAX_HEADER_BYTES} bytes.`]
      : ['invalid_request', 'The request is not valid HTTP, or came too slowly.'];
  const status = ERROR_STATUS[code];
  const body = JSON.stringify({ code, detail });
  const headers = { ...SECURITY_HEADERS, 'content-type': 'application/json', 'content-length': body.length };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  if (socket.writable) socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n${body}`);
  socket.destroy();
}
