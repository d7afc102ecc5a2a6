// All that other programs may use of the speech pipeline. Lint refuses any other way in.
import type * as Whisper from './whisper/prepare.ts';

export { createSpeechEngine } from './engine.ts';
export { SpeechError, type SpeechErrorCode } from './errors.ts';
export { type DecodedMedia, decodeMedia, decodeSounds, encodeOpus } from './media/index.ts';
export { MODEL_FILES, MODEL_FINGERPRINT_FILE } from './model-files.ts';
export { builtInModels } from './models/built-in.ts';
export {
  CAMPPLUS_PREFIX,
  FAMILY_PARTS,
  type Family,
  installedParts,
  isRecogniser,
  kindOf,
  partPath,
  readsWindows,
} from './models/families.ts';
export { machineMemory } from './models/memory.ts';
export { OPENING, OPENING_SECONDS, SAMPLE_MEETING, wordFault } from './models/sample.ts';
export { selfTest } from './models/self-test.ts';
export type { LocalRecogniser, Reading, RemoteRecogniser, SpeechModels, VoiceModel } from './models/types.ts';
export { Regrouper } from './regroup.ts';
export type { Span } from './signal/frames.ts';
export { attributeOverlaps, type Overlap, type TrackSpan } from './speakers/overlaps.ts';
export { recognise } from './speakers/recognition.ts';
export { storedPhraseSchema, toStoredPhrase } from './speakers/stored-phrases.ts';
export { blend, type Phrase, type Voice } from './speakers/voice.ts';
export { SampleBuffer } from './stream/sample-buffer.ts';
export { toPassages } from './stream/transcript.ts';
export type {
  HeardSegment,
  SpeechEngine,
  SpeechProgress,
  SpeechResult,
  SpokenPiece,
  StereoOptions,
  TrackResult,
  TrackSamples,
  TranscribeOptions,
  Transcription,
} from './types.ts';
export type { Preparation } from './whisper/prepare.ts';

/** Loaded only when it is needed, since it brings the code that builds ONNX graphs. */
export async function prepareWhisper(...given: Parameters<typeof Whisper.prepareWhisper>): Promise<void> {
  (await import('./whisper/prepare.ts')).prepareWhisper(...given);
}
