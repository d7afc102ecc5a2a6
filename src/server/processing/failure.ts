import { hasTranscript } from '../../protocol/has-transcript.ts';
import { SpeechError } from '../../speech/index.ts';
import { isDiskFull } from '../../system-errors.ts';
import { DISK_FULL_DETAIL } from '../http/errors.ts';
import { StoreUnavailable } from '../platform/blobs.ts';
import { DatabaseUnavailable } from '../platform/database.ts';
import { DamagedAudio } from '../platform/encrypted-blobs.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { transition } from '../recordings/states.ts';

/** What the user is told when a job fails. */
export function describeFailure(error: unknown): { error_code: string; error: string } {
  if (error instanceof SpeechError) return { error_code: error.code, error: error.message };
  if (error instanceof DamagedAudio) return { error_code: 'damaged_audio', error: error.message };
  if (isDiskFull(error)) return { error_code: 'disk_full', error: DISK_FULL_DETAIL };
  return { error_code: 'internal_error', error: "Processing failed unexpectedly. The server's log has the details." };
}

/** A job that was stopped, or whose database or store is away, has not failed: it is left to run again. */
export function rethrowIfInterrupted(error: unknown, signal: AbortSignal): void {
  signal.throwIfAborted();
  if (error instanceof DatabaseUnavailable || error instanceof StoreUnavailable) throw error;
}

/** Ends a transcription that failed, of a file or of live audio. Gives whether the meeting has a transcript to go back to. */
export async function failTranscription(tx: Transaction, recording: RecordingRow, error: unknown): Promise<boolean> {
  const isRepeat = hasTranscript(recording);
  await transition(tx, recording, isRepeat ? 'repeat_failed' : 'job_failed', {
    ...describeFailure(error),
    is_improving: 0,
  });
  return isRepeat;
}
