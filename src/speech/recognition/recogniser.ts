import type { Hypothesis } from '../models/types.ts';
import type { Span } from '../signal/frames.ts';

/** What a recogniser is told beside the sound. */
export interface Guide {
  language: string | null;
  hints: string[];
  /** Somebody is waiting, and it will be read again later. */
  isDraft: boolean;
}

/** The probability of each language, by its code. */
export type LanguageOdds = Map<string, number>;

export type Turn = Span & { odds: LanguageOdds };

/** A model for words, loaded in a worker. */
export interface Recogniser {
  recognise(samples: Float32Array, guide: Guide): Hypothesis;
  /** Gives each span of frames its odds. Reading the same samples next costs less. */
  tellLanguages?: (samples: Float32Array, spans: Span[]) => Turn[];
}
