import { availableParallelism } from 'node:os';
import type { SpeechModels } from '../../src/speech/models/types.ts';
import { WorkerPool } from '../../src/speech/pool/worker-pool.ts';
import { toIntegers } from '../../src/speech/signal/frames.ts';
import { averageVoices, type Voice } from '../../src/speech/speakers/voice.ts';
import { transcribeSamples } from '../../src/speech/stream/transcribe-samples.ts';
import type { Transcription } from '../../src/speech/types.ts';

/** Finds the speakers in samples that are at hand, and reads no words. */
export class Listener {
  readonly #pool = new WorkerPool(availableParallelism());
  readonly #models: SpeechModels;

  constructor(models: SpeechModels) {
    this.#models = models;
  }

  diarize(samples: Float32Array, speakers?: number): Promise<Transcription> {
    async function* stream(): AsyncIterable<Int16Array> {
      yield toIntegers(samples);
    }
    const { signal } = new AbortController();
    return transcribeSamples(this.#pool, stream(), { models: this.#models, voicesOnly: true, speakers, signal });
  }

  /** The voiceprint of one person's speech. */
  async voiceOf(samples: Float32Array): Promise<Voice> {
    const { utterances } = await this.diarize(samples, 1);
    return averageVoices(utterances.flatMap(({ phrases }) => phrases));
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}
