import { MAX_RECORDING_SECONDS, SAMPLE_RATE } from '../../protocol/limits.ts';
import { SpeechError } from '../errors.ts';
import { toFrames } from '../signal/frames.ts';
import type { TranscribeOptions } from '../types.ts';
import type { Utterance } from '../utterance.ts';
import { readCheckpoints, writeCheckpoint } from './checkpoints.ts';
import type { RecognitionOptions } from './options.ts';

const CHECKPOINT_FRAMES = toFrames(30);

type CheckpointOptions = Pick<TranscribeOptions, 'checkpoints' | 'onCheckpoint' | 'signal'>;

export function fingerprintOf({ models, voicesOnly }: Pick<RecognitionOptions, 'models' | 'voicesOnly'>): string {
  return `${voicesOnly ? 'voices only' : `${models.recogniser.fingerprint} ${models.language ?? 'any'}`} ${models.voice.id}`;
}

export function refusePastLimit(sampleCount: number): void {
  if (sampleCount <= MAX_RECORDING_SECONDS * SAMPLE_RATE) return;
  throw new SpeechError('too_long', `The recording is longer than ${MAX_RECORDING_SECONDS / 3600} hours.`);
}

/** The finished utterances of one track: those in its checkpoints, and new ones, which it saves now and then. */
export class CheckpointLog {
  readonly utterances: Utterance[];
  /** The frame up to which the checkpoints reached. */
  readonly resumesAt: number;
  readonly #label: string;
  readonly #options: CheckpointOptions;
  #saved: { end: number; count: number };

  /** Only checkpoints written under the same `label` are taken up. */
  constructor(label: string, options: CheckpointOptions) {
    const { end, utterances } = readCheckpoints(options.checkpoints ?? [], label);
    this.utterances = utterances;
    this.resumesAt = end;
    this.#label = label;
    this.#options = options;
    this.#saved = { end, count: utterances.length };
  }

  /** Takes all that is left to find before frame `end`. */
  async add(utterances: Utterance[], end: number): Promise<void> {
    this.utterances.push(...utterances);
    const { onCheckpoint, signal } = this.#options;
    if (!onCheckpoint || end - this.#saved.end < CHECKPOINT_FRAMES) return;
    signal?.throwIfAborted();
    const work = { start: this.#saved.end, end, utterances: this.utterances.slice(this.#saved.count) };
    await onCheckpoint(writeCheckpoint(work, this.#label));
    this.#saved = { end, count: this.utterances.length };
  }
}
