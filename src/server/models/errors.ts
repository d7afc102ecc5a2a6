/** A refusal whose message is for the admin, at the shell or in the web app. */
export class ModelError extends Error {
  readonly code: 'not_found' | 'conflict';

  constructor(code: ModelError['code'], message: string) {
    super(message);
    this.code = code;
  }
}
