import type { SpeechEngine, SpeechModels, SpeechResult, TranscribeOptions } from '../../speech/index.ts';
import { keepAudioCopy } from '../audio/audio-copy.ts';
import { transcribeKeptAudio, uploadAmong } from '../audio/kept-audio.ts';
import { keepPartyCopy } from '../audio/party-copy.ts';
import { discardUpload, findTracks, openTrack } from '../audio/tracks.ts';
import { activeModels } from '../models/active.ts';
import { completeJob, type Job } from '../platform/jobs.ts';
import { meetingLock, transcriptLocks } from '../platform/locks.ts';
import type { RecordingRow, TrackRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { noteDigest } from '../recordings/duplicates.ts';
import { transition } from '../recordings/states.ts';
import type { Services } from '../services.ts';
import { findCorrectedStretches } from '../transcripts/queries.ts';
import { checkpointOptions, removeCheckpoints } from './checkpoints.ts';
import { failTranscription, rethrowIfInterrupted } from './failure.ts';
import { findHints } from './hints.ts';
import { storeTranscription } from './outcome.ts';
import { progressReporter } from './progress.ts';

type Options = TranscribeOptions & { signal: AbortSignal };

async function transcribeUpload(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  recording: RecordingRow,
  file: TrackRow,
  options: Options,
): Promise<SpeechResult> {
  const source = openTrack(services, file);
  await noteDigest(services, job, recording, source);
  // Each runs to its end whatever becomes of the other, so the audio is playable even when the model fails.
  const [transcription, copy] = await Promise.allSettled([
    speech.transcribeMedia(source, options),
    keepAudioCopy(services, job, recording, source, options.signal),
  ]);
  if (transcription.status === 'rejected') throw transcription.reason;
  if (copy.status === 'rejected') throw copy.reason;
  await keepPartyCopy(services, job, recording, file, transcription.value.parties ?? 1, options.signal);
  return transcription.value;
}

/** An upload that is still there gets its Opus copy meanwhile. */
async function transcribe(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  recording: RecordingRow,
  options: Options,
): Promise<SpeechResult> {
  const upload = uploadAmong(await findTracks(services.db, recording.id));
  return upload
    ? transcribeUpload(services, speech, job, recording, upload, options)
    : transcribeKeptAudio(services, speech, recording, options);
}

async function storeResult(
  tx: Transaction,
  recording: RecordingRow,
  result: SpeechResult,
  models: SpeechModels,
): Promise<void> {
  const warning = recording.warning ?? result.warning;
  await storeTranscription(tx, recording, result, models);
  await tx.updateTable('recordings').set({ warning }).where('id', '=', recording.id).execute();
  await removeCheckpoints(tx, recording.id);
  // An upload with a warning is kept: it may hold audio that the copy lacks.
  if (!warning) await discardUpload(tx, recording);
}

/** Gives nothing if the meeting is gone, or the job has been called off or has passed to another worker. */
async function begin(tx: Transaction, { lease }: Job): Promise<RecordingRow | undefined> {
  const leased = tx.selectFrom('jobs').select('subject').where('lease', '=', lease);
  const recording = await tx.selectFrom('recordings').select('id').where('id', 'in', leased).executeTakeFirst();
  return recording && transition(tx, recording, 'job_started', { seconds_left: null });
}

/** The `transcribe` job: takes a finished upload, or a meeting that is transcribed again, to `ready` or `failed`. */
export async function processRecording(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  signal: AbortSignal,
): Promise<void> {
  const { db, log, changes } = services;
  const recording = await write(db, [meetingLock(job.subject)], (tx) => begin(tx, job));
  if (!recording) return completeJob(db, job);
  changes.announce(recording);

  try {
    const models = await activeModels(services, recording);
    const result = await transcribe(services, speech, job, recording, {
      ...(await checkpointOptions(db, job)),
      models,
      hints: await findHints(db, recording.owner_id),
      leaveOut: await findCorrectedStretches(db, recording.id),
      speakers: recording.stated_speakers ?? undefined,
      onProgress: progressReporter(services, recording),
      signal,
    });
    await completeJob(db, job, (tx) => storeResult(tx, recording, result, models), transcriptLocks(recording));
    log.info({ recording: recording.id }, 'A recording is ready');
  } catch (error) {
    rethrowIfInterrupted(error, signal);
    await completeJob(db, job, async (tx) => {
      log.warn({ err: error, recording: recording.id }, 'A recording could not be processed');
      if (await failTranscription(tx, recording, error)) await removeCheckpoints(tx, recording.id);
    });
  }
  changes.announce(recording);
}
