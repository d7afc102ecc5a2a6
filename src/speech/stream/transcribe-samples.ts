import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { PartyTrack } from '../../protocol/recordings.ts';
import { diarize, type GroupingRules } from '../diarization/diarize.ts';
import { diarizeParties, withoutLeakedWords } from '../diarization/parties.ts';
import type { SpeechModels } from '../models/types.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { toSeconds } from '../signal/frames.ts';
import type { TranscribeOptions, Transcription } from '../types.ts';
import { CheckpointLog, fingerprintOf, refusePastLimit } from './checkpoint-log.ts';
import { findUtterances, type Wanted } from './find-utterances.ts';
import { MeetingLanguages } from './meeting-languages.ts';
import { toTranscription } from './transcript.ts';

export interface SampleOptions extends Omit<TranscribeOptions, 'onProgress'> {
  models: SpeechModels;
  /** Abort it once the call has failed, to drop its queued tasks. */
  signal: AbortSignal;
  /** Receives the seconds of audio that are done, and the seconds read so far. */
  onProgress?: (done: number, read: number) => void;
}

/** One party's work. The first party is the whole recording until a second is found. */
function openParty(index: number, options: SampleOptions): Wanted & { track: PartyTrack; log: CheckpointLog } {
  const track: PartyTrack = `party-${index}`;
  const log = new CheckpointLog(index === 0 ? fingerprintOf(options) : `${fingerprintOf(options)} ${track}`, options);
  const leaveOut = options.leaveOut?.filter((stretch) => (stretch.track ?? track) === track) ?? [];
  return { track, log, leaveOut, from: log.resumesAt };
}

/** The whole pipeline, from the start of a recording. Each item has 16 kHz samples of each party that is known by then. */
export async function transcribeParties(
  pool: WorkerPool,
  sounds: AsyncIterable<Int16Array[]>,
  options: SampleOptions,
): Promise<Transcription & { parties: number }> {
  const { models, speakers, onProgress, signal } = options;
  const languages = new MeetingLanguages();
  const parties: ReturnType<typeof openParty>[] = [];
  function partyAt(index: number): ReturnType<typeof openParty> {
    if (!parties[index]) {
      parties[index] = openParty(index, options);
      languages.add(parties[index].log.utterances);
    }
    return parties[index];
  }
  let sampleCount = 0;

  async function* counted(): AsyncIterable<Int16Array[]> {
    for await (const chunk of sounds) {
      sampleCount += chunk[0]?.length ?? 0;
      refusePastLimit(sampleCount);
      yield chunk;
    }
  }

  let reached = 0;
  for await (const { party, utterances, end } of findUtterances(pool, counted(), partyAt, languages, options)) {
    signal.throwIfAborted();
    const read = sampleCount / SAMPLE_RATE;
    reached = Math.max(reached, end);
    onProgress?.(Math.min(toSeconds(reached), read), read);
    await partyAt(party).log.add(utterances, end);
  }

  const rules: GroupingRules = {
    speakers,
    voiceModel: models.voice.id,
    group: (input) => pool.run('group', input, signal),
  };
  const apart = parties.map(({ track, log }) => ({ track, utterances: log.utterances }));
  const diarization = await (apart.length > 1
    ? diarizeParties(withoutLeakedWords(apart), rules)
    : diarize(partyAt(0).log.utterances, null, rules));
  return { ...toTranscription(diarization, sampleCount / SAMPLE_RATE, models), parties: parties.length };
}

/** The same for one sound. */
export function transcribeSamples(
  pool: WorkerPool,
  samples: AsyncIterable<Int16Array>,
  options: SampleOptions,
): Promise<Transcription> {
  async function* alone(): AsyncIterable<Int16Array[]> {
    for await (const chunk of samples) yield [chunk];
  }
  return transcribeParties(pool, alone(), options);
}
