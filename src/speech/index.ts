// biome-ignore-all assist/source/organizeImports: the exports are grouped by purpose.

// All that the server and the commands may use of the speech pipeline. Lint refuses any other way in.
// Importing this loads no model, ONNX runtime or FFmpeg: those run in child processes, which start when there is work.
import type { Preparation } from './models/families.ts';

// Transcribing. The engine takes a file or a live meeting's tracks, and gives utterances with their speakers.
export { createSpeechEngine } from './engine.ts';
export { SpeechError, type SpeechErrorCode } from './errors.ts';
export type {
  AttributedUtterance,
  HeardSegment,
  SpeechEngine,
  SpeechProgress,
  SpeechResult,
  StereoOptions,
  TrackResult,
  TrackSamples,
  TranscribeOptions,
  Transcription,
} from './types.ts';

// Making a transcript's rows: utterances are joined into segments, and crosstalk is given to their speakers.
export { joinIntoSegments } from './stream/transcript.ts';
export { attributeOverlaps, type Overlap, type TrackSpan } from './speakers/overlaps.ts';
export type { Span } from './signal/frames.ts';

// Voices. An utterance's phrases each have an embedding. Stored, they are enough to group a meeting's speakers anew,
// and their average is the voiceprint by which a person is identified in later meetings.
export { averageVoices, type Phrase, type Voice } from './speakers/voice.ts';
export { storedPhraseSchema, toStoredPhrase } from './speakers/stored-phrases.ts';
export { identifySpeakers } from './speakers/identification.ts';
export { Regrouper } from './regroup.ts';

// Audio: any media file to 16 kHz samples, mixed or apart, and samples to Opus.
export { type DecodedMedia, decodeMedia, decodeSeparately, encodeOpus } from './media/index.ts';
export { SampleBuffer } from './stream/sample-buffer.ts';

// The models that the engine is given. A model server takes part by implementing `RemoteRecogniser`.
export type { Hypothesis, LocalRecogniser, RemoteRecogniser, SpeechModels, VoiceModel } from './models/types.ts';
export { builtInModels } from './models/built-in.ts';
export { BUILT_IN_FINGERPRINT_FILE, BUILT_IN_MODEL_FILES } from './models/built-in-files.ts';

// Installing a model: the families that can be run, the files of each, and the memory that there is for them.
export {
  CAMPPLUS_PREFIX,
  FAMILY_PARTS,
  hasFixedWindow,
  installedParts,
  isRecogniser,
  kindOfModel,
  type ModelFamily,
  modelPartPath,
  needsPreparing,
  type Preparation,
} from './models/families.ts';
export { machineMemory } from './pool/sizing.ts';

/** Turns the authors' own files into ONNX graphs. The code that builds them is loaded only then. */
export async function prepareModel(preparation: Preparation, onProgress: (fraction: number) => void): Promise<void> {
  if (preparation.family === 'bert-safetensors') (await import('./text/prepare.ts')).prepareTextModel(preparation);
  else (await import('./whisper/prepare.ts')).prepareWhisper(preparation, onProgress);
}

// Text: a vector for the meaning of each sentence or stretch of talk.
export { cosine, TextEmbedder, type TextModel } from './text/embedder.ts';
export { selfTestTextModel } from './text/self-test.ts';

// Trying a model on the sample meeting: an installed one on all of it, and a model server on its opening.
export { selfTestModels } from './self-test.ts';
export { findWordFault, SAMPLE_MEETING, SAMPLE_OPENING, SAMPLE_OPENING_SECONDS } from './models/sample.ts';
