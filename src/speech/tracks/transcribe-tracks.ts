import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { LiveTrack } from '../../protocol/recordings.ts';
import { diarizeTracks } from '../diarization/diarize.ts';
import { withoutRepeats } from '../diarization/echoed-words.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { FRAME_SAMPLES, toFrames, toSeconds } from '../signal/frames.ts';
import { CheckpointLog, fingerprintOf, refusePastLimit } from '../stream/checkpoint-log.ts';
import { MeetingLanguages } from '../stream/meeting-languages.ts';
import { workerModels } from '../stream/options.ts';
import { OtherLanguageDetector } from '../stream/other-language.ts';
import type { SampleOptions } from '../stream/transcribe-samples.ts';
import { toTranscription } from '../stream/transcript.ts';
import type { HeardSegment, OpenTracks, TrackOptions, TrackResult, TrackSamples } from '../types.ts';
import type { Utterance } from '../utterance.ts';
import { eachTrack, TRACKS, toBatches } from './batches.ts';
import { findTrackUtterances, type Pass } from './find-track-utterances.ts';
import { withoutEcho } from './without-echo.ts';

/** A resumed run reads this much again, to learn the echo before it matters. */
const PRE_ROLL_FRAMES = toFrames(5);

/** The caller aborts `signal` however the call ends. That returns the stream and lets the workers rest. */
export async function transcribeTracks(
  pool: WorkerPool,
  open: OpenTracks,
  options: TrackOptions & Pick<SampleOptions, 'models' | 'signal' | 'onProgress'>,
): Promise<TrackResult> {
  const { signal, models, speakers, onHeard, onProgress } = options;
  pool.keepWarm(workerModels(options), signal);
  const logs = eachTrack((track) => new CheckpointLog(`${fingerprintOf(options)} ${track}`, options));
  const done = eachTrack((track) => logs[track].resumesAt);
  const systemDrafts = [...logs.system.utterances];
  const heard = (track: LiveTrack, utterances: Utterance[]): HeardSegment[] =>
    (track === 'mic' ? withoutRepeats(utterances, systemDrafts) : utterances).map(({ start, end, text }) => ({
      track,
      start,
      end,
      text,
    }));
  await onHeard?.(TRACKS.flatMap((track) => heard(track, logs[track].utterances)).sort((a, b) => a.start - b.start));
  signal.throwIfAborted();

  const first = Math.max(0, Math.min(done.mic, done.system) - PRE_ROLL_FRAMES);
  let sampleCount = first * FRAME_SAMPLES;
  const chunks = open(sampleCount)[Symbol.asyncIterator]();
  // Not awaited: a stream that is waiting for audio returns only once that wait is over.
  signal.addEventListener('abort', () => void chunks.return?.().catch(() => {}));
  const read = async (): Promise<TrackSamples | undefined> => {
    signal.throwIfAborted();
    const next = await chunks.next();
    if (next.done) return undefined;
    sampleCount += next.value.length;
    refusePastLimit(sampleCount);
    return next.value;
  };

  const batches = withoutEcho(
    pool,
    toBatches(read, first, () => pool.isCrowded),
    signal,
  );
  const passes: Pass[] = onHeard ? ['draft', 'final'] : ['final'];
  const leaveOut = eachTrack((own) => options.leaveOut?.filter(({ track }) => (track ?? own) === own) ?? []);
  const languages = new MeetingLanguages().add(logs.mic.utterances).add(logs.system.utterances);
  const otherLanguage = new OtherLanguageDetector(models, options.onOtherLanguage);
  for (const track of TRACKS) otherLanguage.add(logs[track].utterances);
  const found = findTrackUtterances(pool, batches, {
    ...options,
    languages,
    first,
    from: { ...done },
    passes,
    leaveOut,
  });
  for await (const { track, pass, end, utterances } of found) {
    signal.throwIfAborted();
    if (pass === 'draft') {
      if (track === 'system') systemDrafts.push(...utterances);
      const segments = heard(track, utterances);
      if (segments.length > 0) await onHeard?.(segments);
      continue;
    }
    otherLanguage.add(utterances);
    await logs[track].add(utterances, end);
    done[track] = end;
    const seconds = sampleCount / SAMPLE_RATE;
    onProgress?.(Math.min(toSeconds(Math.min(done.mic, done.system)), seconds), seconds);
  }

  const meeting = {
    mic: withoutRepeats(logs.mic.utterances, logs.system.utterances),
    system: logs.system.utterances,
    isShared: await options.isMicrophoneShared(),
  };
  const diarization = await diarizeTracks(meeting, {
    speakers,
    voiceModel: models.voice.id,
    group: (input) => pool.runUrgently('group', input, signal),
  });
  return {
    userSpeakerId: diarization.userSpeakerId,
    ...toTranscription(diarization, sampleCount / SAMPLE_RATE, models),
  };
}
