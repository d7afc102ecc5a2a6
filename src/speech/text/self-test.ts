import { SpeechError } from '../errors.ts';
import { cosine, TextEmbedder, type TextModel } from './embedder.ts';

const SENTENCES = ['What will it cost?', 'The price is not yet known.', 'The cat is asleep on the sofa.'];
const MIN_LEAD = 0.1;

/** Throws unless the model can tell a sentence on the same subject from one on another. */
export async function selfTestTextModel(model: TextModel): Promise<void> {
  const embedder = new TextEmbedder({ idleMs: 0, isBackground: false });
  const [question, near, far] = await embedder.embed(model, SENTENCES);
  if (question && near && far && cosine(question, near) - cosine(question, far) >= MIN_LEAD) return;
  throw new SpeechError('model_failed', 'It cannot tell related sentences from unrelated ones.');
}
