import type { SpeechModels } from '../models/types.ts';
import type { Utterance } from '../utterance.ts';

/** Speech counts against English only by how far its `nonEnglishLogOdds` is above this, since noise raises it too. */
const ALLOWANCE = 1;
/** In seconds times log odds. Clear speech in another language reaches it in 10 to 20 s. */
const EVIDENCE_THRESHOLD = 40;
/** A recording that ends before that is judged as a whole, if it has this much speech. */
const MIN_SPEECH_SECONDS = 3;

/** Notices when an English-only model is given another language, by a cumulative sum that English brings back to 0. */
export class OtherLanguageDetector {
  isOtherLanguage: boolean;
  readonly #isEnglishOnly: boolean;
  readonly #onNotice: (() => void) | undefined;
  #recent = 0;
  #whole = { seconds: 0, evidence: 0 };

  constructor({ recogniser, language }: SpeechModels, onNotice?: () => void) {
    this.#isEnglishOnly = recogniser.language === 'en';
    this.#onNotice = onNotice;
    this.isOtherLanguage = this.#isEnglishOnly && (language ?? 'en') !== 'en';
  }

  add(utterances: Pick<Utterance, 'start' | 'end' | 'nonEnglishLogOdds'>[]): this {
    for (const { start, end, nonEnglishLogOdds } of this.#isEnglishOnly ? utterances : []) {
      if (nonEnglishLogOdds === undefined) continue;
      const evidence = (end - start) * (nonEnglishLogOdds - ALLOWANCE);
      this.#recent = Math.max(0, this.#recent + evidence);
      this.#whole = { seconds: this.#whole.seconds + end - start, evidence: this.#whole.evidence + evidence };
      if (this.#recent >= EVIDENCE_THRESHOLD) this.#notice();
    }
    return this;
  }

  /** Says that no more is to come. */
  end(): this {
    if (this.#whole.seconds >= MIN_SPEECH_SECONDS && this.#whole.evidence > 0) this.#notice();
    return this;
  }

  #notice(): void {
    if (this.isOtherLanguage) return;
    this.isOtherLanguage = true;
    this.#onNotice?.();
  }
}
