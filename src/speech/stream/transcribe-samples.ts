import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { SpeechModels } from '../models/types.ts';
import type { WorkerPool } from '../pool.ts';
import { toSeconds } from '../signal/frames.ts';
import { diarize } from '../tracks/speakers.ts';
import type { TranscribeOptions, Transcription } from '../types.ts';
import { findPieces } from './find-pieces.ts';
import { fingerprintOf, Ledger, refusePastLimit } from './ledger.ts';
import { MeetingLanguages } from './meeting-languages.ts';
import { toTranscription } from './transcript.ts';

export interface SampleOptions extends Omit<TranscribeOptions, 'onProgress'> {
  models: SpeechModels;
  /** Abort it once the call has failed, to drop its queued tasks. */
  signal: AbortSignal;
  /** Receives the seconds of audio that are done, and the seconds read so far. */
  onProgress?: (done: number, read: number) => void;
}

/** The whole pipeline, for 16 kHz mono samples from the start of a recording. */
export async function transcribeSamples(
  pool: WorkerPool,
  samples: AsyncIterable<Int16Array>,
  options: SampleOptions,
): Promise<Transcription> {
  const { models, speakers, leaveOut = [], onProgress, signal } = options;
  const ledger = new Ledger(fingerprintOf(options), options);
  const languages = new MeetingLanguages().add(ledger.pieces);
  let sampleCount = 0;

  async function* counted(): AsyncIterable<Int16Array> {
    for await (const chunk of samples) {
      sampleCount += chunk.length;
      refusePastLimit(sampleCount);
      yield chunk;
    }
  }

  for await (const found of findPieces(pool, counted(), ledger.resumesAt, languages, { ...options, leaveOut })) {
    signal.throwIfAborted();
    const read = sampleCount / SAMPLE_RATE;
    onProgress?.(Math.min(toSeconds(found.end), read), read);
    await ledger.add(found.pieces, found.end);
  }

  const diarization = await diarize(ledger.pieces, null, {
    speakers,
    voiceModel: models.voice.id,
    group: (input) => pool.run('group', input, signal),
  });
  return toTranscription(diarization, sampleCount / SAMPLE_RATE, models);
}
