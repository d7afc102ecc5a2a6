import { findSharedWith } from '../changes/audience.ts';
import type { RetryPolicy } from '../model-servers/client.ts';
import { EndpointError } from '../model-servers/errors.ts';
import { type Endpoint, readEndpoint, type StoredEndpoint, unsealIfCurrent } from '../model-servers/stored.ts';
import type { DraftLine } from '../picking/lines.ts';
import { completeJob, enqueueJob, type Job } from '../platform/jobs.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { findRecording } from '../recordings/queries.ts';
import { ANY_READER } from '../recordings/visible-names.ts';
import type { Services } from '../services.ts';
import { readTranscriptJson } from '../transcripts/queries.ts';
import { composeNotes, type Meeting } from './compose.ts';
import { withSuggestedOwners } from './names.ts';
import { findNotes } from './queries.ts';
import { storeDrafts } from './store.ts';
import type * as tasks from './thread-tasks.ts';

const offThread = threadRunnerFor<typeof tasks>('notes');

/** A model on a CPU takes minutes for a part. */
const RETRIES: RetryPolicy = { timeoutMs: 10 * 60_000, tries: 4, firstPauseMs: 1000 };

/** Call it in the transaction that stores a new transcript. It takes the place of any run that is under way. */
export async function queueNotes(
  tx: Transaction,
  { id }: RecordingRow,
  options: { mayUseModel?: boolean; isSteered?: boolean } = {},
): Promise<void> {
  // Unasked, the owner's private notes must not shape what others can already read.
  const { mayUseModel = true, isSteered = (await findSharedWith(tx, id)).length === 0 } = options;
  const wishes = { may_use_model: mayUseModel ? 1 : 0, is_steered: isSteered ? 1 : 0, error: null } as const;
  await tx
    .insertInto('notes')
    .values({ recording_id: id, ...wishes })
    .onConflict((conflict) => conflict.column('recording_id').doUpdateSet(wishes))
    .execute();
  await tx.deleteFrom('jobs').where('kind', '=', 'write-notes').where('subject', '=', id).execute();
  await enqueueJob(tx, 'write-notes', id);
}

async function meetingOf(
  db: Database,
  recording: RecordingRow,
  passages: Meeting['passages'],
  isSteered: boolean,
): Promise<Meeting> {
  const liveNotes = db.selectFrom('live_notes').select(['at', 'text']).where('recording_id', '=', recording.id);
  return {
    heldAt: recording.held_at,
    passages,
    liveNotes: isSteered ? await liveNotes.orderBy('at').execute() : [],
  };
}

/** The model's lines, or a sentence on why there are none. */
async function askModel(
  services: Services,
  stored: StoredEndpoint,
  job: Job,
  meeting: Meeting,
  signal: AbortSignal,
): Promise<DraftLine[] | string> {
  async function endpoint(): Promise<Endpoint> {
    const recording = await findRecording(services.db, job.subject);
    if (recording?.binned_at !== null) throw new EndpointError('was sent nothing more once the meeting was in the bin');
    return unsealIfCurrent(services, 'chat', stored);
  }
  try {
    return (await composeNotes({ model: stored.model, endpoint, retries: RETRIES, signal }, meeting)).lines;
  } catch (error) {
    if (error instanceof EndpointError) return error.describe('chat', stored.url);
    throw error;
  }
}

/** The `write-notes` job. Where the model fails, its earlier notes stay; with none, sentences are picked. */
export async function writeNotes(services: Services, job: Job, signal: AbortSignal): Promise<void> {
  const { db, changes } = services;
  const [recording, notes] = [await findRecording(db, job.subject), await findNotes(db, job.subject)];
  if (!recording || !notes) return completeJob(db, job);
  const { id, revision, held_at } = recording;
  const transcript = await readTranscriptJson(db, recording, ANY_READER);
  const stored = notes.may_use_model ? await readEndpoint(db, 'chat') : null;
  const passages = stored ? await offThread('splitIntoPassages', transcript) : [];
  const meeting = await meetingOf(db, recording, passages, notes.is_steered === 1);
  const outcome = stored && passages.length > 0 ? await askModel(services, stored, job, meeting, signal) : null;
  const [written, error] = typeof outcome === 'string' ? [null, outcome] : [outcome, null];
  const drafts = written ?? (error && notes.model ? null : await offThread('pickFromTranscript', transcript, held_at));

  await completeJob(db, job, async (tx) => {
    if (drafts) await storeDrafts(tx, id, await withSuggestedOwners(tx, id, drafts), written ? 'model' : 'picked');
    const made = drafts && { revision, held_at, model: written && stored?.model };
    await tx
      .updateTable('notes')
      .set({ error, ...made })
      .where('recording_id', '=', id)
      .execute();
  });
  changes.announce(recording);
}
