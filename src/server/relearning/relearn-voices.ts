import { setTimeout as sleep } from 'node:timers/promises';
import { PARTY_TRACKS } from '../../protocol/recordings.ts';
import { type AttributedUtterance, type SpeechEngine, SpeechError, type SpeechErrorCode } from '../../speech/index.ts';
import { errorCode } from '../../system-errors.ts';
import { transcribeKeptAudio } from '../audio/kept-audio.ts';
import { activeVoiceModel, voicesOnlyModels } from '../models/active.ts';
import { findOutdatedPrints, isDue } from '../people/outdated-voiceprints.ts';
import { isFinal, noteSetback } from '../people/relearning-setbacks.ts';
import { StoreUnavailable } from '../platform/blobs.ts';
import { DatabaseUnavailable } from '../platform/database.ts';
import { DamagedAudio } from '../platform/encrypted-blobs.ts';
import { completeJob, endJob, type Job, whileLeased } from '../platform/jobs.ts';
import { transcriptLocks } from '../platform/locks.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { findRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { findVoicedSegments } from '../transcripts/segments.ts';
import type { StoredUtterance } from '../transcripts/voice-data.ts';
import { allWorkersUse } from './peers.ts';
import { stretchesAround } from './placing.ts';
import { planRenewal, storeRenewal } from './renewal.ts';

/** For each half minute of audio. Without a limit, a server that is never idle would never know its people again. */
const MAX_PAUSE_MS = 15_000;
const PAUSE_STEP_MS = 500;
const UNREADABLE: SpeechErrorCode[] = ['empty_file', 'not_media', 'no_audio_track', 'damaged_media'];

/** One meeting, and the voice model that is to learn it. */
interface Lesson {
  services: Services;
  job: Job;
  recording: RecordingRow;
  voiceModel: string;
  signal: AbortSignal;
}

/** The meeting or the model has changed. If there is still something to learn, the job is queued anew. */
class Overtaken extends Error {}

/** Gives the meeting as it is now. */
async function requireStillDue({ services, recording, voiceModel }: Lesson, db = services.db): Promise<RecordingRow> {
  const now = await findRecording(db, recording.id);
  const isStillDue =
    now?.storage_key === recording.storage_key &&
    now.audio_key === recording.audio_key &&
    (await findOutdatedPrints(db, voiceModel, { id: recording.id })).some(isDue) &&
    (await activeVoiceModel(services.settings.dataDir)) === voiceModel &&
    (await allWorkersUse(db, voiceModel));
  if (!isStillDue) throw new Overtaken();
  return now;
}

async function isAnyMeetingTranscribed(db: Database): Promise<boolean> {
  const job = await db
    .selectFrom('jobs')
    .select('id')
    .where('kind', 'in', ['transcribe', 'transcribe-live'])
    .executeTakeFirst();
  return job !== undefined;
}

/** Leaves the processor to meetings that people are waiting for. */
async function giveWayToMeetings(lesson: Lesson): Promise<void> {
  const until = Date.now() + MAX_PAUSE_MS;
  while (Date.now() < until && (await isAnyMeetingTranscribed(lesson.services.db))) {
    await sleep(PAUSE_STEP_MS, undefined, { signal: lesson.signal });
  }
  await requireStillDue(lesson);
}

/** A party whose voice was forgotten has no utterances, and must be left out all the same. */
function tracksOf({ source }: RecordingRow, stored: StoredUtterance[]): StoredUtterance['track'][] {
  if (source === 'live') return ['mic', 'system'];
  return stored.some(({ track }) => track !== null) ? PARTY_TRACKS : [null];
}

async function hear(lesson: Lesson, speech: SpeechEngine): Promise<AttributedUtterance[]> {
  const { services, recording, voiceModel, signal } = lesson;
  const models = await voicesOnlyModels(services.settings.dataDir);
  if (models.voice.id !== voiceModel) throw new Overtaken();
  const stored = (await findVoicedSegments(services.db, recording.id)).flatMap(({ utterances }) => utterances);
  const { utterances, transcript } = await transcribeKeptAudio(services, speech, recording, {
    models,
    voicesOnly: true,
    leaveOut: stretchesAround(stored, tracksOf(recording, stored)),
    // The transcript says who spoke, so nothing needs grouping.
    speakers: 1,
    // Checkpoints are not kept, since they could hold a voice that is forgotten meanwhile.
    onCheckpoint: () => giveWayToMeetings(lesson),
    signal,
  });
  if (stored.some(({ start }) => start > transcript.duration)) {
    throw new SpeechError('damaged_media', 'The audio ends before its transcript does.');
  }
  if (utterances.length === 0) throw new SpeechError('model_failed', 'The voice model heard nobody.');
  return utterances;
}

/** False if the transcript was changed, or a voice forgotten, at the last moment. Both raise the revision. */
async function tryToStore(lesson: Lesson, heard: AttributedUtterance[]): Promise<boolean> {
  const { services, job, recording, voiceModel } = lesson;
  const { revision } = await requireStillDue(lesson);
  const renewal = await planRenewal(services.db, recording.id, heard);
  let isRevised = false;
  await whileLeased(
    services.db,
    job,
    async (tx) => {
      isRevised = (await requireStillDue(lesson, tx)).revision !== revision;
      if (isRevised) return;
      await storeRenewal(tx, recording.id, voiceModel, renewal);
      await endJob(tx, job);
      services.log.info({ recording: recording.id }, "A meeting's voices were learnt anew");
    },
    transcriptLocks(recording),
  );
  return !isRevised;
}

function isAudioGone(error: unknown): boolean {
  if (error instanceof SpeechError) return UNREADABLE.includes(error.code);
  return error instanceof DamagedAudio || errorCode(error) === 'ENOENT';
}

/** The old voiceprints stay, for the day that their model is used again. */
async function learnOrNoteWhyNot(lesson: Lesson, speech: SpeechEngine): Promise<void> {
  const { services, job, recording, signal } = lesson;
  try {
    await giveWayToMeetings(lesson);
    const heard = await hear(lesson, speech);
    while (!(await tryToStore(lesson, heard))) signal.throwIfAborted();
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof Overtaken || error instanceof DatabaseUnavailable || error instanceof StoreUnavailable)
      throw error;
    // Audio that was packed or deleted under the reader is not a failure.
    await requireStillDue(lesson);
    services.log.warn({ err: error, recording: recording.id }, "A meeting's voices could not be learnt anew");
    // Unless it is ended, the job runs again when its lease does.
    await whileLeased(services.db, job, async (tx) => {
      if (isFinal(await noteSetback(tx, recording.storage_key, isAudioGone(error)))) await endJob(tx, job);
    });
  }
}

/** The `relearn-voices` job: measures a meeting's voices with the voice model in use, and renews its voiceprints. */
export async function relearnVoices(
  services: Services,
  speech: SpeechEngine,
  job: Job,
  signal: AbortSignal,
): Promise<void> {
  const recording = await findRecording(services.db, job.subject);
  const voiceModel = await activeVoiceModel(services.settings.dataDir);
  if (!recording || !voiceModel) return completeJob(services.db, job);
  const lesson = { services, job, recording, voiceModel, signal };
  try {
    await requireStillDue(lesson);
    await learnOrNoteWhyNot(lesson, speech);
  } catch (error) {
    if (!(error instanceof Overtaken)) throw error;
    await completeJob(services.db, job);
  }
}
