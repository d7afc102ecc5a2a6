import type { SpeechModels } from '../models/types.ts';
import type { Utterance } from '../utterance.ts';
import type { WindowJob } from './recognise-window.ts';

type Retry = Pick<WindowJob, 'knownLanguages' | 'language'>;

/** A language is one of the meeting's once this much of it has been heard. */
const MIN_KNOWN_SECONDS = 5;

/** Keeps count of the languages heard so far, so that a short or unclear remark is not taken for a new one. */
export class MeetingLanguages {
  readonly #seconds = new Map<string, number>();

  add(utterances: Utterance[]): this {
    for (const { language, start, end } of utterances) {
      if (language) this.#seconds.set(language, (this.#seconds.get(language) ?? 0) + end - start);
    }
    return this;
  }

  /** The longest spoken first. */
  #ranked(): [string, number][] {
    return [...this.#seconds].sort(([, a], [, b]) => b - a);
  }

  /** What was spoken for longest, as far as the model tells. */
  main({ recogniser, language }: SpeechModels): string | null {
    return recogniser.language ?? this.#ranked()[0]?.[0] ?? language ?? null;
  }

  /**
   * Windows are recognised side by side, each knowing nothing of the others. So one that turns out to be in a new
   * language may be recognised again. Call this and then `add` in order, so that a resumed run decides alike.
   */
  async settle(
    utterances: Utterance[],
    models: SpeechModels,
    recogniseAgain: (retry: Retry) => Promise<Utterance[]>,
  ): Promise<Utterance[]> {
    const retry = models.language ? undefined : this.#planRetry(utterances, models);
    return retry ? recogniseAgain(retry) : utterances;
  }

  #planRetry(utterances: Utterance[], { recogniser }: SpeechModels): Retry | undefined {
    const knownLanguages = this.#ranked().flatMap(([code, seconds]) => (seconds >= MIN_KNOWN_SECONDS ? code : []));
    const strange = utterances.filter(({ language }) => language !== undefined && !knownLanguages.includes(language));
    if (knownLanguages.length === 0 || strange.length === 0) return undefined;
    const family = 'files' in recogniser ? recogniser.files.family : 'remote';
    if (family === 'whisper-safetensors') return { knownLanguages };
    // These give no odds to weigh, so only a short remark is overruled. The others cannot be told a language.
    const isShort = strange.reduce((sum, { start, end }) => sum + end - start, 0) < MIN_KNOWN_SECONDS;
    return isShort && (family === 'whisper' || family === 'remote') ? { language: knownLanguages[0] } : undefined;
  }
}
