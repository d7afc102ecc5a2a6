/** A transcript file that cannot be imported, with a sentence that says why. */
export class UnreadableTranscript extends Error {
  readonly code: 'invalid_request' | 'too_large';

  constructor(message: string, code: UnreadableTranscript['code'] = 'invalid_request') {
    super(message);
    this.code = code;
  }
}
