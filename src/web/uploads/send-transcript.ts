import { isTranscriptFile, SNIFFED_BYTES } from '../../formats/read/sniff.ts';
import { MAX_TRANSCRIPT_BYTES, TRANSCRIPT_TOO_LARGE } from '../../protocol/limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { recordingPath, rememberRecording } from '../api/recordings.ts';
import { requestText } from '../exchange/request-text.ts';
import { originOf, readRange } from './file-details.ts';
import type { PickedFile } from './picked-files.ts';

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

interface Destination {
  /** The id of a meeting. Without one, the transcript becomes a new meeting. */
  into?: string;
  replace?: boolean;
  signal?: AbortSignal;
}

export async function sendTranscript(picked: PickedFile, { into, replace, signal }: Destination): Promise<Recording> {
  const { file } = picked;
  if (file.size > MAX_TRANSCRIPT_BYTES) throw new Error(TRANSCRIPT_TOO_LARGE);
  const body = new FormData();
  body.append('file', new Blob([await readRange(file, 0, file.size)]), file.name);
  const query = new URLSearchParams({ ...originOf(picked), ...(replace && { replace: 'true' }) });
  const path = into ? `${recordingPath(into)}/transcript` : '/recordings/import';
  const recording: Recording = JSON.parse(await requestText(`${path}?${query}`, { method: 'POST', body, signal }));
  rememberRecording(recording);
  return recording;
}
