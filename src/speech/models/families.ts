import { join } from 'node:path';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { Model } from '../../protocol/models.ts';
import type { LocalRecogniser } from './types.ts';

/** The parts that each kind of model is made of. */
export const FAMILY_PARTS = {
  'nemo-transducer': ['encoder', 'decoder', 'joiner', 'tokens'],
  /** The authors' own files, from which graphs are made when it is installed. */
  'whisper-safetensors': ['weights', 'config', 'generation', 'tokenizer'],
  whisper: ['encoder', 'decoder', 'tokens'],
  moonshine: ['encoder', 'decoder', 'tokens'],
  voice: ['model'],
  'pyannote-campplus': ['segmenter', 'model'],
};
export type Family = keyof typeof FAMILY_PARTS;

/** The id of each voice model of the family `pyannote-campplus` begins so, and that of no other. */
export const CAMPPLUS_PREFIX = 'campplus:';

export function kindOf(family: Family): Model['kind'] {
  return family === 'voice' || family === 'pyannote-campplus' ? 'voice' : 'recogniser';
}

/** A model that wants other features says so in its own metadata. */
const featConfig = { sampleRate: SAMPLE_RATE, featureDim: 80 };

export function partPath(folder: string, part: string): string {
  return join(folder, part === 'tokens' ? 'tokens.txt' : `${part}.onnx`);
}

/** Only Whisper can be told the language. With none, it tells it from each piece. */
export function recogniserConfig(family: Family, folder: string, language: string | null): LocalRecogniser['config'] {
  const [encoder, decoder, joiner, tokens] = FAMILY_PARTS['nemo-transducer'].map((part) => partPath(folder, part));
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
