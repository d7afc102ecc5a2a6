import { isTranscriptFile, SNIFFED_BYTES } from '../../formats/read/sniff.ts';
import { MAX_TRANSCRIPT_BYTES, TRANSCRIPT_TOO_LARGE } from '../../protocol/limits.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { rememberRecording } from '../api/recordings.ts';
import { sendForm } from '../api/request-text.ts';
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
  const form = new FormData();
  form.append('file', new Blob([await readRange(file, 0, file.size)]), file.name);
  const origin = originOf(picked);
  const recording = into
    ? await sendForm(form, 'POST /recordings/{id}/transcript', {
        params: { id: into },
        query: { ...origin, replace: replace ? 'true' : undefined },
        signal,
      })
    : await sendForm(form, 'POST /recordings/import', { query: origin, signal });
  rememberRecording(recording);
  return recording;
}
