import {
  type HeardSegment,
  type SpeechEngine,
  SpeechError,
  type SpeechModels,
  type TrackResult,
} from '../../speech/index.ts';
import { findTracks } from '../audio/tracks.ts';
import { activeModels } from '../models/active.ts';
import { finishIfAbandoned } from '../pieces/finish.ts';
import { cancelJobs, completeJob, type Job, whileLeased } from '../platform/jobs.ts';
import { meetingLock, transcriptLocks } from '../platform/locks.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { checkpointOptions, removeCheckpoints } from '../processing/checkpoints.ts';
import { queueCompaction } from '../processing/compact.ts';
import { describeFailure, failTranscription, rethrowIfInterrupted } from '../processing/failure.ts';
import { findHints } from '../processing/hints.ts';
import { beginImproving } from '../processing/improving.ts';
import { storeTranscription } from '../processing/outcome.ts';
import { dropOutdatedCheckpoints } from '../processing/read-mark.ts';
import { reloadRecording } from '../recordings/queries.ts';
import { NO_ERROR } from '../recordings/states.ts';
import type { Services } from '../services.ts';
import { addHeard, clearHeard } from './heard-segments.ts';
import { LateAudio, LiveReader } from './live-reader.ts';
import { findStandIns } from './stand-ins.ts';

interface Follower {
  models: SpeechModels;
  /** The active model makes a better transcript afterwards. */
  isStandIn: boolean;
  onOtherLanguage?: () => void;
}

/** A stand-in knows only English, and hears another language. */
class OtherLanguage extends Error {}

function refuseOtherLanguage(): never {
  throw new OtherLanguage();
}

function heardStorer(
  { db, changes }: Services,
  job: Job,
  recording: RecordingRow,
): (heard: HeardSegment[]) => Promise<void> {
  let isFirst = true;
  return async (heard) => {
    await whileLeased(db, job, async (tx) => {
      // The first call repeats what the checkpoints hold. A later one shows that the model works.
      if (isFirst) await clearHeard(tx, recording.id);
      else await tx.updateTable('recordings').set(NO_ERROR).where('id', '=', recording.id).execute();
      await addHeard(tx, await reloadRecording(tx, recording), heard);
    });
    isFirst = false;
    changes.announce(recording);
  };
}

async function storeResult(
  tx: Transaction,
  recording: RecordingRow,
  result: TrackResult,
  { models, isStandIn }: Follower,
): Promise<void> {
  await storeTranscription(tx, recording, result, models);
  if (isStandIn) return beginImproving(tx, recording, 'improve-transcript');
  // A recording that still takes audio keeps its samples and checkpoints, to carry on from them.
  if (!recording.is_sealed) return;
  await removeCheckpoints(tx, recording.id);
  await queueCompaction(tx, recording);
}

async function transcribe(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  recording: RecordingRow,
  follower: Follower,
  signal: AbortSignal,
): Promise<void> {
  const { db } = services;
  const mark = await write(db, [meetingLock(recording.id)], async (tx) =>
    dropOutdatedCheckpoints(tx, recording.id, await findTracks(tx, recording.id)),
  );
  const reader = new LiveReader(services, recording, mark);
  const ended = new AbortController();
  const result = await speech
    .transcribeTracks((fromSample) => reader.read(fromSample, ended.signal), {
      ...(await checkpointOptions(db, job, () => reader.mark)),
      speakers: recording.stated_speakers ?? undefined,
      isMicrophoneShared: async () => (await reloadRecording(db, recording)).shared_microphone === 1,
      models: follower.models,
      hints: await findHints(db, recording.owner_id),
      onOtherLanguage: follower.onOtherLanguage,
      onHeard: heardStorer(services, job, recording),
      signal,
    })
    .finally(() => ended.abort());
  await completeJob(
    db,
    job,
    async (tx) => storeResult(tx, await reader.confirmAllRead(tx), result, follower),
    transcriptLocks(recording),
  );
}

/** Tries each model that keeps up, and then the active one. */
async function follow(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  recording: RecordingRow,
  signal: AbortSignal,
): Promise<void> {
  const active = await activeModels(services, recording);
  // A user who asked to have it transcribed again waits for the active model.
  const standIns = recording.is_improving ? [] : await findStandIns(services.settings.dataDir, active);
  const onOtherLanguage = active.recogniser.language === 'en' ? undefined : refuseOtherLanguage;
  for (const models of standIns) {
    try {
      return await transcribe(services, speech, job, recording, { models, isStandIn: true, onOtherLanguage }, signal);
    } catch (error) {
      // A Whisper that is not in use may be one that failed its self-test.
      const isBroken = models.recogniser.isSlow && error instanceof SpeechError && error.code === 'model_failed';
      if (!isBroken && !(error instanceof OtherLanguage)) throw error;
    }
  }
  await transcribe(services, speech, job, recording, { models: active, isStandIn: false }, signal);
}

/** While the meeting goes on, a failure is only shown: the job stays, and so runs again when its lease ends. */
function storeFailure(db: Database, job: Job, before: RecordingRow, error: unknown): Promise<void> {
  return whileLeased(db, job, async (tx) => {
    const recording = await reloadRecording(tx, before);
    if (recording.status === 'recording') {
      await tx.updateTable('recordings').set(describeFailure(error)).where('id', '=', recording.id).execute();
      return finishIfAbandoned(tx, recording, await findTracks(tx, recording.id));
    }
    await cancelJobs(tx, recording.id);
    if (!(await failTranscription(tx, recording, error))) return;
    await clearHeard(tx, recording.id);
    await queueCompaction(tx, recording);
  });
}

/** The `transcribe-live` job: follows a recording from its first piece until it is `ready` or `failed`. */
export async function transcribeLive(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  signal: AbortSignal,
): Promise<void> {
  const { db, log, changes } = services;
  const recording = await db.selectFrom('recordings').selectAll().where('id', '=', job.subject).executeTakeFirst();
  if (!recording) return completeJob(db, job);
  try {
    await follow(services, speech, job, recording, signal);
  } catch (error) {
    rethrowIfInterrupted(error, signal);
    if (error instanceof LateAudio) return transcribeLive(services, speech, job, signal);
    await storeFailure(db, job, recording, error);
    log.warn({ err: error, recording: recording.id }, 'A live recording could not be transcribed');
  }
  changes.announce(recording);
}
