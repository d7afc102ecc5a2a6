import pino, { type DestinationStream } from 'pino';
import { errorCode } from '../system-errors.ts';

/** Drops its lines once the terminal or pipe has been closed, which must not end a recording. */
export function standardError(): DestinationStream {
  let isClosed = false;
  const stream = pino.destination({ fd: 2, sync: true }).on('error', (error: unknown) => {
    if (!['EIO', 'EPIPE'].includes(errorCode(error) ?? '')) throw error;
    isClosed = true;
  });
  return {
    write(line) {
      if (!isClosed) stream.write(line);
    },
  };
}
