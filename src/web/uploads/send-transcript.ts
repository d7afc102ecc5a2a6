import { isTranscriptFile, SNIFFED_BYTES } from '../../formats/read/sniff.ts';
import { MAX_TRANSCRIPT_BYTES, TRANSCRIPT_TOO_LARGE } from '../../protocol/exchange-limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { requestText } from '../exchange/request-text.ts';

/** False for a file that cannot be read, which the ordinary upload then reports. */
export function isTranscript(file: File): Promise<boolean> {
  return file
    .slice(0, SNIFFED_BYTES)
    .arrayBuffer()
    .then(
      (head) => isTranscriptFile(new Uint8Array(head), file.name),
      () => false,
    );
}

export async function sendTranscript(file: File, signal: AbortSignal): Promise<Recording> {
  if (file.size > MAX_TRANSCRIPT_BYTES) throw new Error(TRANSCRIPT_TOO_LARGE);
  const body = new FormData();
  body.append('file', file);
  return JSON.parse(await requestText('/recordings/import', { method: 'POST', body, signal }));
}
