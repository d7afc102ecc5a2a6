export type SpeechErrorCode =
  | 'empty_file'
  | 'not_media'
  | 'no_audio_track'
  | 'damaged_media'
  | 'too_long'
  | 'worker_crashed'
  | 'model_failed'
  | 'endpoint_failed';

/** A failure of one recording. Its message names the cause and is fit to show to the user. */
export class SpeechError extends Error {
  override readonly name = 'SpeechError';
  readonly code: SpeechErrorCode;

  constructor(code: SpeechErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
