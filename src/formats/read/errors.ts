import { MAX_CUE_LENGTH, MAX_CUES, MAX_RECORDING_SECONDS } from '../../protocol/limits.ts';

/** A transcript file that cannot be imported, with a sentence that says why. */
export class UnreadableTranscript extends Error {
  readonly code: 'invalid_request' | 'too_large';

  constructor(message: string, code: UnreadableTranscript['code'] = 'invalid_request') {
    super(message);
    this.code = code;
  }
}

export function checkCount(count: number, unit: string, limit = MAX_CUES): void {
  if (count > limit) {
    throw new UnreadableTranscript(`The transcript is over the limit of ${limit} ${unit}.`, 'too_large');
  }
}

/** `what` opens the message, as in "The cue on line 4". */
export function checkTimes(what: string, start: number, end: number): void {
  if (end < start) throw new UnreadableTranscript(`${what} ends before it starts.`);
  if (end > MAX_RECORDING_SECONDS) {
    throw new UnreadableTranscript(`${what} is past the limit of ${MAX_RECORDING_SECONDS / 3600} hours.`, 'too_large');
  }
}

export function checkLength(what: string, text: string): void {
  if (text.length > MAX_CUE_LENGTH) {
    throw new UnreadableTranscript(`${what} is over the limit of ${MAX_CUE_LENGTH} characters.`, 'too_large');
  }
}
