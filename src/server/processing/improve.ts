import { setTimeout as sleep } from 'node:timers/promises';
import { BUILT_IN_RECOGNISER } from '../../protocol/model-names.ts';
import type { SpeechEngine, SpeechModels, Transcription } from '../../speech/index.ts';
import { transcribeKeptAudio } from '../audio/kept-audio.ts';
import { activeModels } from '../models/active.ts';
import type { JobKind } from '../platform/job-kinds.ts';
import { completeJob, type Job, whileLeased } from '../platform/jobs.ts';
import { transcriptLocks } from '../platform/locks.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { findRecording, reloadRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { findCorrectedStretches } from '../transcripts/queries.ts';
import { addCheckpoint, findCheckpoints } from './checkpoints.ts';
import { queueCompaction } from './compact.ts';
import { describeFailure, rethrowIfInterrupted } from './failure.ts';
import { findHints } from './hints.ts';
import { type ImprovingJob, stopImproving } from './improving.ts';
import { storeTranscription } from './outcome.ts';
import { findRemovedStretches, findSegmentSpans } from './outline.ts';
import { progressReporter } from './progress.ts';
import { cutAt, liesIn, type Stretch } from './stretches.ts';

/** For each half minute of audio: how long a job of each kind is waited for. Live meetings need little, but last. */
const MAX_PAUSES: { kind: JobKind; ms: number }[] = [
  { kind: 'transcribe', ms: 15_000 },
  { kind: 'improve-transcript', ms: 15_000 },
  { kind: 'transcribe-live', ms: 2000 },
];
const PAUSE_STEP_MS = 250;

type Outcome = 'done' | 'group again' | 'read again';

interface Run {
  services: Services;
  speech: SpeechEngine;
  job: Job;
  kind: ImprovingJob;
  signal: AbortSignal;
}

/** Leaves the processor to meetings that people are waiting for. */
async function giveWay({ services, kind, signal }: Run): Promise<void> {
  for (let waited = 0; ; waited += PAUSE_STEP_MS) {
    const ahead = MAX_PAUSES.filter((pause) => pause.kind !== kind && waited < pause.ms).map((pause) => pause.kind);
    const first = services.db.selectFrom('jobs').select('id').where('kind', 'in', ahead).limit(1);
    if (ahead.length === 0 || !(await first.executeTakeFirst())) return;
    await sleep(PAUSE_STEP_MS, undefined, { signal });
  }
}

/** Whether a correction that was not read has been undone, so that its words are needed after all. */
async function isAnyUndone(db: Database, recordingId: string, leftOut: Stretch[]): Promise<boolean> {
  if (leftOut.length === 0) return false;
  const corrected = await findCorrectedStretches(db, recordingId);
  const unread = (await findSegmentSpans(db, recordingId)).filter((passage) => liesIn(leftOut, passage));
  return unread.some((passage) => !liesIn(corrected, passage));
}

async function finish(tx: Transaction, recording: RecordingRow): Promise<void> {
  await stopImproving(tx, recording);
  await queueCompaction(tx, recording);
}

async function store(tx: Transaction, now: RecordingRow, result: Transcription, models: SpeechModels): Promise<void> {
  const removed = await findRemovedStretches(tx, now.id);
  const utterances = cutAt(removed, result.utterances).filter((utterance) => !liesIn(removed, utterance));
  await storeTranscription(tx, now, { ...result, utterances }, models);
  await finish(tx, now);
}

/** Users go on editing meanwhile, so the result is checked against the meeting as it is at the end. */
async function improve(run: Run, atStart: RecordingRow, models: SpeechModels): Promise<void> {
  const { services, speech, job, signal } = run;
  const { db } = services;
  const leaveOut = await findCorrectedStretches(db, atStart.id);
  const checkpoints = await findCheckpoints(db, atStart.id);

  async function onCheckpoint(checkpoint: Uint8Array): Promise<void> {
    checkpoints.push(checkpoint);
    await whileLeased(db, job, async (tx) => {
      // A correction deletes the checkpoints, which may hold words that it took out. None must come back.
      if ((await reloadRecording(tx, atStart)).revision === atStart.revision) await addCheckpoint(tx, job, checkpoint);
    });
    await giveWay(run);
  }

  /** Nothing is stored if the speakers must be grouped anew, or more must be read. */
  async function readAndStore(): Promise<Outcome> {
    const asRead = await reloadRecording(db, atStart);
    const result = await transcribeKeptAudio(services, speech, asRead, {
      models,
      leaveOut,
      hints: await findHints(db, asRead.owner_id),
      speakers: asRead.stated_speakers ?? undefined,
      checkpoints: [...checkpoints],
      onCheckpoint,
      onProgress: progressReporter(services, asRead),
      signal,
    });
    let outcome: Outcome = 'done';
    async function storeIfCurrent(tx: Transaction): Promise<void> {
      const now = await reloadRecording(tx, atStart);
      const isGroupedRight =
        now.stated_speakers === asRead.stated_speakers && now.shared_microphone === asRead.shared_microphone;
      if (await isAnyUndone(tx, now.id, leaveOut)) outcome = 'read again';
      else if (isGroupedRight) await store(tx, now, result, models);
      else outcome = 'group again';
    }
    await whileLeased(db, job, storeIfCurrent, transcriptLocks(atStart));
    return outcome;
  }

  let outcome = await readAndStore();
  while (outcome === 'group again') outcome = await readAndStore();
  if (outcome === 'read again') await improve(run, await reloadRecording(db, atStart), models);
}

/** The `improve-transcript` and `redo-transcript` jobs: replace a ready meeting's transcript with the active model's. */
export async function improveTranscript(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  kind: ImprovingJob,
  signal: AbortSignal,
): Promise<void> {
  const { db, log, changes } = services;
  const recording = await findRecording(db, job.subject);
  if (!recording?.is_improving) return completeJob(db, job);
  try {
    const models = await activeModels(services, recording);
    // An admin may have gone back to the built-in model, which would make nothing better.
    if (models.recogniser.name === BUILT_IN_RECOGNISER) {
      await completeJob(db, job, async (tx) => finish(tx, await reloadRecording(tx, recording)));
    } else {
      await improve({ services, speech, job, kind, signal }, recording, models);
    }
  } catch (error) {
    rethrowIfInterrupted(error, signal);
    await completeJob(db, job, async (tx) => {
      log.warn({ err: error, recording: recording.id }, 'A better transcript could not be made');
      await tx.updateTable('recordings').set(describeFailure(error)).where('id', '=', recording.id).execute();
      await finish(tx, await reloadRecording(tx, recording));
    });
  }
  changes.announce(recording);
}
