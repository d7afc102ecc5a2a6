import type { NoteStyle } from '../../protocol/notes.ts';
import { findSharedWith } from '../changes/audience.ts';
import type { RetryPolicy } from '../model-servers/client.ts';
import { EndpointError } from '../model-servers/errors.ts';
import { type Endpoint, readEndpoint, type StoredEndpoint, unsealIfCurrent } from '../model-servers/stored.ts';
import { completeJob, enqueueJob, type Job, whileLeased } from '../platform/jobs.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { findRecording } from '../recordings/queries.ts';
import { ANY_READER } from '../recordings/visible-names.ts';
import type { Services } from '../services.ts';
import { readTranscriptJson } from '../transcripts/queries.ts';
import { type ComposedNotes, composeNotes, type Meeting, type Wishes } from './compose.ts';
import { storePicked, storeWritten } from './outcome.ts';
import { OUTLINES, storeOutline, writeOutlines } from './outlines.ts';
import { findNotes } from './queries.ts';
import { updateNotes } from './store.ts';
import { guidanceOf, styleFor } from './templates.ts';
import type * as tasks from './thread-tasks.ts';

const offThread = threadRunnerFor<typeof tasks>('notes');

/** A model on a CPU takes minutes for a part. */
const RETRIES: RetryPolicy = { timeoutMs: 10 * 60_000, tries: 4, firstPauseMs: 1000 };

interface NotesOptions {
  mayUseModel?: boolean;
  isSteered?: boolean;
  /** Who asks, and whose templates and defaults apply. The owner, unless given. */
  userId?: string;
  style?: Partial<NoteStyle>;
}

/** Call it in the transaction that stores a new transcript. It takes the place of any run that is under way. */
export async function queueNotes(
  tx: Transaction,
  { id, owner_id }: RecordingRow,
  options: NotesOptions = {},
): Promise<void> {
  // Unasked, the owner's private notes must not shape what others can already read.
  const { mayUseModel = true, isSteered = (await findSharedWith(tx, id)).length === 0, userId = owner_id } = options;
  // Without a model nothing is chosen yet, so that defaults which are set later still apply.
  const hasModel = mayUseModel && (await readEndpoint(tx, 'chat')) !== null;
  const style = hasModel ? { ...(await styleFor(tx, userId, await findNotes(tx, id))), ...options.style } : {};
  const wishes = { ...style, may_use_model: mayUseModel ? 1 : 0, is_steered: isSteered ? 1 : 0, error: null } as const;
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

/** The model's notes, or a sentence on why there are none. */
async function askModel(
  services: Services,
  stored: StoredEndpoint,
  job: Job,
  meeting: Meeting,
  wishes: Wishes,
  signal: AbortSignal,
): Promise<ComposedNotes | string> {
  async function endpoint(): Promise<Endpoint> {
    const recording = await findRecording(services.db, job.subject);
    if (recording?.binned_at !== null) throw new EndpointError('was sent nothing more once the meeting was in the bin');
    return unsealIfCurrent(services, 'chat', stored);
  }
  try {
    return await composeNotes({ model: stored.model, endpoint, retries: RETRIES, signal }, meeting, wishes);
  } catch (error) {
    if (error instanceof EndpointError) return error.describe('chat', stored.url);
    throw error;
  }
}

/** The `write-notes` job. Where the model writes nothing, its earlier notes stay; with none, sentences are picked. */
export async function writeNotes(services: Services, job: Job, signal: AbortSignal): Promise<void> {
  if (job.subject === OUTLINES) return writeOutlines(services, job, signal);
  const { db, changes } = services;
  const [recording, notes] = [await findRecording(db, job.subject), await findNotes(db, job.subject)];
  if (!recording || !notes) return completeJob(db, job);
  const { id, revision, held_at } = recording;
  const transcript = await readTranscriptJson(db, recording, ANY_READER);
  const picked = await offThread('pickFromTranscript', transcript, held_at);
  const stored = notes.may_use_model ? await readEndpoint(db, 'chat') : null;
  const passages = stored ? await offThread('splitIntoPassages', transcript) : [];

  let outcome: ComposedNotes | string | null = null;
  if (stored && passages.length > 0) {
    // Chapters need not wait for the model, and nothing of an earlier transcript may.
    if (notes.revision !== revision) {
      await whileLeased(db, job, (tx) => storeOutline(tx, recording, picked));
      changes.announce(recording);
    }
    const meeting = await meetingOf(db, recording, passages, notes.is_steered === 1);
    const wishes = { guidance: await guidanceOf(db, notes.template_id), language: notes.language };
    outcome = await askModel(services, stored, job, meeting, wishes, signal);
  }

  const [written, error] = typeof outcome === 'string' ? [null, outcome] : [outcome, null];
  await completeJob(db, job, (tx) => {
    if (written && stored) return storeWritten(tx, recording, stored, written, picked);
    return error && notes.model ? updateNotes(tx, id, { error }) : storePicked(tx, recording, picked, error);
  });
  changes.announce(recording);
}
