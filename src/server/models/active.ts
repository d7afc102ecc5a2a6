import { builtInModels } from '../../speech/models/built-in.ts';
import type { SpeechModels } from '../../speech/models/types.ts';
import type { Services } from '../services.ts';

/** What the next job transcribes with. */
export function activeModels(_services: Services): Promise<SpeechModels> {
  return builtInModels();
}
