import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { BUILT_IN_RECOGNISER } from '../../protocol/model-names.ts';
import { SpeechError } from '../errors.ts';
import { BUILT_IN_FINGERPRINT_FILE, BUILT_IN_MODEL_FILES } from './built-in-files.ts';
import type { LocalRecogniser, VoiceModel } from './types.ts';

function missing(cause: unknown): never {
  throw new SpeechError('model_failed', 'The built-in speech models are missing. Install Subrosa again.', { cause });
}

export async function builtInModels(): Promise<{ recogniser: LocalRecogniser; voice: VoiceModel }> {
  const { voice } = BUILT_IN_MODEL_FILES;
  const fingerprint = await readFile(BUILT_IN_FINGERPRINT_FILE, 'utf8').catch(missing);
  const voiceHash = createHash('sha256').update(await readFile(voice).catch(missing));
  return {
    recogniser: {
      name: BUILT_IN_RECOGNISER,
      fingerprint,
      language: 'en',
      files: { family: 'built-in' },
    },
    voice: { id: `built-in-${voiceHash.digest('hex').slice(0, 12)}`, path: voice },
  };
}
