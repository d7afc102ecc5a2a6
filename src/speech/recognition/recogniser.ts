import type { Hypothesis } from '../models/types.ts';
import type { Span } from '../signal/frames.ts';

/** What a recogniser is told beside the sound. */
export interface RecognitionContext {
  language: string | null;
  hints: string[];
  /** Somebody is waiting, and it will be recognised again later. */
  isDraft: boolean;
}

/** The probability of each language, by its code. */
export type LanguageOdds = Map<string, number>;

export type LanguageSpan = Span & { odds: LanguageOdds };

/** A model for words, loaded in a worker. */
export interface Recogniser {
  recognise(samples: Float32Array, context: RecognitionContext): Hypothesis;
  /** Gives each span of frames its odds. Recognising the same samples next costs less. */
  detectLanguages?: (samples: Float32Array, spans: Span[]) => LanguageSpan[];
}
