import { randomUUID } from 'node:crypto';
import type { FileDetails, IfDuplicate } from '../../protocol/importing.ts';
import { titleFor } from '../library/create.ts';
import { eraseIfLeft, finishErasing, stillAtWork } from '../library/erase.ts';
import { queueNotes } from '../notes/jobs.ts';
import { cancelJobs } from '../platform/jobs.ts';
import { meetingLock, transcriptLocks } from '../platform/locks.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { write, writeInSlices } from '../platform/transactions.ts';
import { dateFromDetails } from '../recordings/dating.ts';
import { refuseDuplicate, storedDigest } from '../recordings/duplicates.ts';
import { HIDDEN } from '../recordings/queries.ts';
import { FIRST_STATUS } from '../recordings/states.ts';
import { indexTitle } from '../search-index/entries.ts';
import type { Services } from '../services.ts';
import { addSegments } from '../transcripts/segments.ts';
import { addSpeakers, type ReadTranscript, readBatch } from './imported-text.ts';

/** Stores the transcript of a hidden meeting a slice at a time, and shows the meeting once it is whole. */
async function fillAndShow(
  db: Database,
  recording: RecordingRow,
  file: ReadTranscript,
  ifDuplicate?: IfDuplicate,
): Promise<void> {
  const { id, owner_id, file_name } = recording;
  async function requireUnerased(tx: Transaction): Promise<void> {
    if (!(await stillAtWork(tx, id))) throw new Error('The import stood still for so long that it was cleared away.');
  }
  async function addBatch(tx: Transaction): Promise<'more' | 'done'> {
    await addSegments(tx, id, readBatch(file, file.batches.shift() ?? '[]'));
    return file.batches.length > 0 ? 'more' : 'done';
  }
  await writeInSlices(db, [meetingLock(id)], addBatch, requireUnerased);
  await write(db, transcriptLocks(recording), async (tx) => {
    await requireUnerased(tx);
    const lookup = { file_digest: file.digest, file_name: file_name ?? undefined, file_size: file.size };
    if (ifDuplicate === 'refuse') await refuseDuplicate(tx, owner_id, lookup);
    await cancelJobs(tx, id);
    await tx.updateTable('recordings').set({ binned_at: null }).where('id', '=', id).execute();
    await addSpeakers(tx, recording, file);
    await indexTitle(tx, id, recording.title);
    await queueNotes(tx, recording);
  });
}

/** Makes a finished meeting without audio from a transcript file. After a failure or a crash, none of it stays. */
export async function importTranscript(
  { db, changes }: Services,
  owner_id: string,
  details: FileDetails & { if_duplicate?: IfDuplicate },
  file: ReadTranscript,
): Promise<RecordingRow> {
  const [id, now] = [randomUUID(), Date.now()];
  const recording = await write(db, [], async (tx) => {
    await eraseIfLeft(tx, id);
    return tx
      .insertInto('recordings')
      .values({
        id,
        owner_id,
        storage_key: randomUUID(),
        title: titleFor(details),
        status: FIRST_STATUS.fromTranscript,
        source: 'file',
        is_sealed: 1,
        is_text_only: 1,
        is_transcript_imported: 1,
        binned_at: HIDDEN,
        created_at: now,
        ...dateFromDetails({ held_at: now, date_source: null }, details),
        time_zone: details.time_zone,
        duration: file.duration,
        file_name: details.file_name,
        file_size: file.size,
        transcript_digest: storedDigest(owner_id, file.digest),
        transcript_warning: file.warning,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
  });
  try {
    await fillAndShow(db, recording, file, details.if_duplicate);
  } catch (error) {
    // If this fails too, the job does it.
    await finishErasing(db, id).catch(() => undefined);
    throw error;
  }
  changes.announce(recording);
  return recording;
}
