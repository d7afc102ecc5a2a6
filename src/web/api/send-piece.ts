import type { Track } from '../../protocol/recordings.ts';
import { ApiError } from './errors.ts';
import { toRequest } from './routes.ts';

const STALL_MS = 30_000;

interface PiecePlace {
  id: string;
  track: Track;
  offset: number;
}

/** Sends bytes with XMLHttpRequest, the only way to see progress, and so to tell a slow link from a dead one. */
export function sendPiece(
  { id, track, offset }: PiecePlace,
  bytes: ArrayBuffer,
  signal: AbortSignal,
  onProgress: (sent: number) => void,
): Promise<void> {
  const { method, url } = toRequest('PUT /recordings/{id}/tracks/{track}', {
    params: { id, track },
    query: { offset: String(offset) },
  });
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const xhr = new XMLHttpRequest();
    const abort = (): void => xhr.abort();
    let stallTimer = setTimeout(abort, STALL_MS);
    signal.addEventListener('abort', abort);

    xhr.upload.addEventListener('progress', ({ loaded }) => {
      clearTimeout(stallTimer);
      stallTimer = setTimeout(abort, STALL_MS);
      onProgress(loaded);
    });
    xhr.addEventListener('loadend', () => {
      clearTimeout(stallTimer);
      signal.removeEventListener('abort', abort);
      if (signal.aborted) reject(signal.reason);
      else if (xhr.status >= 200 && xhr.status < 300) resolve();
      else reject(new ApiError(xhr.status, xhr.responseText));
    });
    xhr.open(method, url);
    xhr.setRequestHeader('Content-Type', 'application/octet-stream');
    xhr.send(bytes);
  });
}
