import { SpeechError } from '../../speech/index.ts';
import { isDiskFull } from '../../system-errors.ts';
import { DISK_FULL_DETAIL } from '../http/errors.ts';
import { DamagedAudio } from '../platform/encrypted-blobs.ts';

/** What the user is told when a job fails. */
export function describeFailure(error: unknown): { error_code: string; error: string } {
  if (error instanceof SpeechError) return { error_code: error.code, error: error.message };
  if (error instanceof DamagedAudio) return { error_code: 'damaged_audio', error: error.message };
  if (isDiskFull(error)) return { error_code: 'disk_full', error: DISK_FULL_DETAIL };
  return { error_code: 'internal_error', error: "Processing failed unexpectedly. The server's log has the details." };
}
