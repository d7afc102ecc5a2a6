import { join } from 'node:path';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { Model } from '../../protocol/models.ts';

/** The parts that each kind of model is made of. */
export const FAMILY_PARTS = {
  'nemo-transducer': ['encoder', 'decoder', 'joiner', 'tokens'],
  /** The authors' own files, from which graphs are made when it is installed. */
  'whisper-safetensors': ['weights', 'config', 'generation', 'tokenizer'],
  whisper: ['encoder', 'decoder', 'tokens'],
  moonshine: ['encoder', 'decoder', 'tokens'],
  voice: ['model'],
  'pyannote-campplus': ['segmenter', 'model'],
  /** A sentence-transformers model that averages its tokens, as its authors publish it. */
  'bert-safetensors': ['weights', 'config', 'tokenizer'],
};
export type ModelFamily = keyof typeof FAMILY_PARTS;
export type SherpaFamily = 'nemo-transducer' | 'whisper' | 'moonshine';
export type RecogniserFamily = SherpaFamily | 'whisper-safetensors';

/** The making of graphs from the authors' own files. */
export interface Preparation {
  family: ModelFamily;
  /** The path of each of the family's parts. */
  sources: Record<string, string>;
  folder: string;
}

export function needsPreparing(family: ModelFamily): boolean {
  return family === 'whisper-safetensors' || family === 'bert-safetensors';
}

/** The files of an installed model. */
export function installedParts(family: ModelFamily): string[] {
  if (family === 'bert-safetensors') return ['encoder', 'tokenizer'];
  return family === 'whisper-safetensors'
    ? ['encoder', 'decoder', 'tokens', 'generation', 'tokenizer']
    : FAMILY_PARTS[family];
}

/** The id of each voice model of the family `pyannote-campplus` begins so, and that of no other. */
export const CAMPPLUS_PREFIX = 'campplus:';

export function isRecogniser(family: ModelFamily): family is RecogniserFamily {
  return family !== 'voice' && family !== 'pyannote-campplus' && family !== 'bert-safetensors';
}

export function kindOfModel(family: ModelFamily): Model['kind'] {
  if (family === 'bert-safetensors') return 'text';
  return isRecogniser(family) ? 'recogniser' : 'voice';
}

/** Whether it always hears 30 s, however little is said. */
export function hasFixedWindow(family: ModelFamily | 'built-in'): boolean {
  return family === 'whisper' || family === 'whisper-safetensors';
}

/** A model that wants other features says so in its own metadata. */
const featConfig = { sampleRate: SAMPLE_RATE, featureDim: 80 };

const EXTENSIONS: Record<string, string> = { tokens: 'txt', generation: 'json', tokenizer: 'json' };

export function modelPartPath(folder: string, part: string): string {
  return join(folder, `${part}.${EXTENSIONS[part] ?? 'onnx'}`);
}

/** For sherpa-onnx's `OfflineRecognizer`. Only Whisper can be told the language. */
export function sherpaConfig(
  family: SherpaFamily,
  folder: string,
  language: string | null,
): { modelConfig: object; featConfig?: object } {
  const [encoder, decoder, joiner, tokens] = FAMILY_PARTS['nemo-transducer'].map((part) => modelPartPath(folder, part));
  if (family === 'moonshine') return { modelConfig: { moonshine: { encoder, mergedDecoder: decoder }, tokens } };
  if (family === 'whisper') {
    const whisper = { encoder, decoder, language: language ?? '', task: 'transcribe', tailPaddings: -1 };
    return { featConfig, modelConfig: { whisper, tokens } };
  }
  return {
    featConfig,
    modelConfig: { transducer: { encoder, decoder, joiner }, tokens, modelType: 'nemo_transducer' },
  };
}
