import type { Transcript } from '../../protocol/transcripts.ts';

/** The other end of `readTranscriptJson`, for a thread that was sent its bytes. */
export function transcriptOf(json: Uint8Array): Transcript {
  return JSON.parse(new TextDecoder().decode(json));
}
