import { parseTranscriptFile } from './parse-transcript.ts';

/** A Buffer reaches a thread as plain bytes. */
export function parseTranscriptBytes(bytes: Uint8Array, encoding?: string): ReturnType<typeof parseTranscriptFile> {
  return parseTranscriptFile(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), encoding);
}
