// A meeting's outline is its chapters, its gist and its suggested title. One whose `chapters` are null is due.
import { wordSet } from '../picking/likeness.ts';
import { completeJob, enqueueJob, type Job } from '../platform/jobs.ts';
import { meetingLock } from '../platform/locks.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { findRecording, HIDDEN } from '../recordings/queries.ts';
import { ANY_READER } from '../recordings/visible-names.ts';
import type { Services } from '../services.ts';
import { readTranscriptJson } from '../transcripts/queries.ts';
import { chaptersOf, findNotes } from './queries.ts';
import { updateNotes } from './store.ts';
import type * as tasks from './thread-tasks.ts';

const offThread = threadRunnerFor<typeof tasks>('notes');

/** The subject of the one `write-notes` job that makes all outlines that are due. It changes no line, and asks no model. */
export const OUTLINES = 'outlines';

/** Takes the place of a run that is under way, which may be about to end. */
async function queueOutlines(tx: Transaction): Promise<void> {
  await tx.deleteFrom('jobs').where('kind', '=', 'write-notes').where('subject', '=', OUTLINES).execute();
  await enqueueJob(tx, 'write-notes', OUTLINES);
}

/** If the transcript was corrected since `recording` was read, these may have words that it has lost, and are made anew. */
export async function storeOutline(
  tx: Transaction,
  { id, revision }: RecordingRow,
  { chapters, gist, title }: Omit<tasks.PickedNotes, 'lines'>,
  followUp: string | null = null,
): Promise<void> {
  if ((await findRecording(tx, id))?.revision === revision) {
    return updateNotes(tx, id, {
      chapters: JSON.stringify(chapters),
      gist,
      suggested_title: title,
      follow_up: followUp,
    });
  }
  await updateNotes(tx, id, { chapters: null, gist: null, suggested_title: null, follow_up: null });
  await queueOutlines(tx);
}

/** The words of the first text that the second lacks. */
export function wordsTakenOut(before: string, after: string): Set<string> {
  const kept = wordSet(after);
  return new Set([...wordSet(before)].filter((word) => !kept.has(word)));
}

/** Drops at once whatever has a word that a user took out, and has the gaps filled from the transcript. */
export async function forgetWords(tx: Transaction, recordingId: string, words: Set<string>): Promise<void> {
  const notes = await findNotes(tx, recordingId);
  if (!notes || words.size === 0) return;
  const hasOne = (text: string): boolean => [...wordSet(text)].some((word) => words.has(word));
  // In a translation the words cannot be recognised.
  const isTranslated = notes.model !== null && notes.language !== null;
  const keep = (text: string | null): string | null => (text === null || isTranslated || hasOne(text) ? null : text);
  const left = {
    gist: keep(notes.gist),
    suggested_title: keep(notes.suggested_title),
    follow_up: keep(notes.follow_up),
  };
  const hasGaps =
    left.gist !== notes.gist ||
    left.suggested_title !== notes.suggested_title ||
    chaptersOf(notes).some(({ title }) => hasOne(title));
  await updateNotes(tx, recordingId, { ...left, chapters: hasGaps ? null : notes.chapters });
  if (hasGaps) await queueOutlines(tx);
}

async function findDue(db: Database): Promise<string[]> {
  const rows = await db
    .selectFrom('recordings')
    .leftJoin('notes', 'notes.recording_id', 'recordings.id')
    .select('recordings.id')
    .where('chapters', 'is', null)
    .where((row) => row.or([row('status', '=', 'ready'), row('notes.revision', 'is not', null)]))
    .where((row) => row.or([row('binned_at', 'is', null), row('binned_at', '!=', HIDDEN)]))
    .orderBy('recordings.held_at', 'desc')
    .execute();
  return rows.map(({ id }) => id);
}

async function writeOutline({ db, changes }: Services, id: string): Promise<void> {
  const recording = await findRecording(db, id);
  if (!recording) return;
  const transcript = await readTranscriptJson(db, recording, ANY_READER);
  const { chapters, gist, title } = await offThread('pickFromTranscript', transcript, recording.held_at);
  await write(db, [meetingLock(id)], async (tx) => {
    const [now, notes] = [await findRecording(tx, id), await findNotes(tx, id)];
    if (now?.storage_key !== recording.storage_key || now.revision !== recording.revision || notes?.chapters) return;
    const outline = {
      chapters: JSON.stringify(chapters),
      gist: notes?.gist ?? gist,
      suggested_title: notes?.suggested_title ?? title,
    };
    await tx
      .insertInto('notes')
      .values({ recording_id: id, may_use_model: 0, is_steered: 0, ...outline })
      .onConflict((conflict) => conflict.column('recording_id').doUpdateSet(outline))
      .execute();
  });
  changes.announce(recording);
}

/** One meeting at a time, the latest first. One that is corrected meanwhile stays due, and comes round again. */
export async function writeOutlines(services: Services, job: Job, signal: AbortSignal): Promise<void> {
  const { db, log } = services;
  const failed = new Set<string>();
  for (let due = await findDue(db); due.length > 0; due = (await findDue(db)).filter((id) => !failed.has(id))) {
    for (const id of due) {
      signal.throwIfAborted();
      await writeOutline(services, id).catch((err: unknown) => {
        failed.add(id);
        log.error({ err, recording_id: id }, 'A meeting got no chapters');
      });
    }
  }
  await completeJob(db, job);
}
