import type { Word } from '../../protocol/transcripts.ts';
import type { RecogniserFamily } from './families.ts';

/** Some speech as text. `language` is an ISO 639 code, given by models that tell it. */
export interface Hypothesis {
  text: string;
  language?: string;
  /** Parts of the text, in seconds from the first sample, from models that time them. */
  words?: Word[];
  /** The model is sure that nothing is said, so there is no need to listen again. */
  isNoSpeech?: boolean;
  /** From the built-in model: the logarithm of the odds that the speech is not English. */
  nonEnglishLogOdds?: number;
}

interface NamedRecogniser {
  /** What a meeting records as the model that transcribed it. */
  name: string;
  /** Differs whenever the same audio could be recognised differently. */
  fingerprint: string;
  /** The one language that it knows; null if it knows several. */
  language: string | null;
  /** Too slow to follow live meetings, or an outside service. */
  isSlow?: boolean;
}

/** What a worker needs to load a recogniser. */
export type RecogniserFiles = { family: 'built-in' } | { family: RecogniserFamily; folder: string };

export interface LocalRecogniser extends NamedRecogniser {
  files: RecogniserFiles;
  /** The most memory that a worker needs with it, if that is more than with the built-in one. */
  workerBytes?: number;
}

export interface RemoteRecogniser extends NamedRecogniser {
  /** Takes up to 30 s. With no `language`, the service tells it. */
  recognise(samples: Int16Array, language: string | null, signal: AbortSignal): Promise<Hypothesis>;
}

export interface VoiceModel {
  /** Embeddings can be compared only with those of the same id. */
  id: string;
  path: string;
  /** The path of pyannote's segmentation model, which sees overlap and short turns. */
  segmenter?: string;
}

export interface SpeechModels {
  recogniser: LocalRecogniser | RemoteRecogniser;
  voice: VoiceModel;
  /** What is spoken, if somebody has said. Otherwise it is told from the speech. */
  language?: string | null;
  /** What people on this server meet in. A remark that is too short to tell is taken for one of these. */
  usualLanguages?: string[];
}
