// All that other programs may use of the speech pipeline. Lint refuses any other way in.
import type * as Whisper from './whisper/prepare.ts';

export { createSpeechEngine } from './engine.ts';
export { SpeechError, type SpeechErrorCode } from './errors.ts';
export { type DecodedMedia, decodeMedia, decodeSeparately, encodeOpus } from './media/index.ts';
export { builtInModels } from './models/built-in.ts';
export { BUILT_IN_FINGERPRINT_FILE, BUILT_IN_MODEL_FILES } from './models/built-in-files.ts';
export {
  CAMPPLUS_PREFIX,
  FAMILY_PARTS,
  hasFixedWindow,
  installedParts,
  isRecogniser,
  kindOfModel,
  type ModelFamily,
  modelPartPath,
} from './models/families.ts';
export { findWordFault, SAMPLE_MEETING, SAMPLE_OPENING, SAMPLE_OPENING_SECONDS } from './models/sample.ts';
export type { Hypothesis, LocalRecogniser, RemoteRecogniser, SpeechModels, VoiceModel } from './models/types.ts';
export { machineMemory } from './pool/sizing.ts';
export { Regrouper } from './regroup.ts';
export { selfTestModels } from './self-test.ts';
export type { Span } from './signal/frames.ts';
export { identifySpeakers } from './speakers/identification.ts';
export { attributeOverlaps, type Overlap, type TrackSpan } from './speakers/overlaps.ts';
export { storedPhraseSchema, toStoredPhrase } from './speakers/stored-phrases.ts';
export { averageVoices, type Phrase, type Voice } from './speakers/voice.ts';
export { SampleBuffer } from './stream/sample-buffer.ts';
export { joinIntoSegments } from './stream/transcript.ts';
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
export type { WhisperPreparation } from './whisper/prepare.ts';

/** Loaded only when it is needed, since it brings the code that builds ONNX graphs. */
export async function prepareWhisper(...given: Parameters<typeof Whisper.prepareWhisper>): Promise<void> {
  (await import('./whisper/prepare.ts')).prepareWhisper(...given);
}
