// Apart from the schemas, since the web app must not load zod.
import type { ModelProgress } from './models.ts';

/** Whisper's languages that have an ISO 639-1 code, which is what a transcription endpoint takes. */
export const LANGUAGES = (
  'af am ar as az ba be bg bn bo br bs ca cs cy da de el en es et eu fa fi fo fr gl gu ha he hi hr ht hu hy id is it ' +
  'ja ka kk km kn ko la lb ln lo lt lv mg mi mk ml mn mr ms mt my ne nl nn no oc pa pl ps pt ro ru sa sd si sk sl sn ' +
  'so sq sr su sv sw ta te tg th tk tl tr tt uk ur uz vi yi yo zh'
).split(' ');

export const RECOMMENDED_RECOGNISER = 'parakeet-tdt-0.6b-v3';
export const RECOMMENDED_VOICES = 'neural-voices';

export const STEP_NAMES: Record<ModelProgress['step'], string> = {
  waiting: 'Waiting',
  downloading: 'Downloading',
  verifying: 'Checking the SHA-256',
  unpacking: 'Unpacking',
  testing: 'Testing the model',
};

/** The `model` of a meeting that the built-in recogniser transcribed. */
export const BUILT_IN_RECOGNISER = 'moonshine-tiny';

export const OTHER_LANGUAGE_WARNING =
  'Some or all of this does not sound like English, and the model that transcribed it knows only English, so its words may be invented.';

/** As the API says it, which does not know who reads. The web app puts a remedy for its user in its place. */
export const OTHER_LANGUAGE_ADVICE = `${OTHER_LANGUAGE_WARNING} Transcribe it again with a model that knows its language, which an admin can install in Settings → Models.`;

/** As a meeting's language: it is told from the speech, whatever its owner or the server has set. */
export const AUTOMATIC = 'auto';
