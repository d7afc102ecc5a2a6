import { SAMPLE_RATE } from '../../../protocol/limits.ts';

const BATCH_SAMPLES = 4 * SAMPLE_RATE;

/** Gathers samples into longer runs, since each message costs both processes more than its samples do. */
export class Batches {
  readonly #onBatch: (samples: Int16Array) => void;
  readonly #batch = new Int16Array(BATCH_SAMPLES);
  #length = 0;

  /** `onBatch` gets a view that is valid during the call. */
  constructor(onBatch: (samples: Int16Array) => void) {
    this.#onBatch = onBatch;
  }

  /** Takes at most a batch's worth, and never divides it. */
  add(samples: Int16Array): void {
    if (this.#length + samples.length > BATCH_SAMPLES) this.flush();
    this.#batch.set(samples, this.#length);
    this.#length += samples.length;
  }

  flush(): void {
    if (this.#length > 0) this.#onBatch(this.#batch.subarray(0, this.#length));
    this.#length = 0;
  }
}
