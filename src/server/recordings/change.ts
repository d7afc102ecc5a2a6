import { inBatches } from '../platform/database.ts';
import { meetingLock, transcriptLocks } from '../platform/locks.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { reloadRecording } from './queries.ts';

/** Tells open pages, and changes that are under way, that these transcripts are no longer as they read them. */
export async function raiseRevision(tx: Transaction, recordingIds: string[]): Promise<void> {
  for (const batch of inBatches(recordingIds)) {
    await tx
      .updateTable('recordings')
      .set((row) => ({ revision: row('revision', '+', 1) }))
      .where('id', 'in', batch)
      .execute();
  }
}

export type Change = (tx: Transaction, current: RecordingRow) => Promise<unknown>;

/** Changes a recording in one transaction that sees its current row, then tells its readers' pages. */
export async function changeRecording(
  { db, changes }: Services,
  recording: RecordingRow,
  change: Change,
  locks = [meetingLock(recording.id)],
): Promise<void> {
  await write(db, locks, async (tx) => change(tx, await reloadRecording(tx, recording)));
  changes.announce(recording);
}

/** The same, for a change that can add or remove some of the owner's people. */
export function changeTranscript(services: Services, recording: RecordingRow, change: Change): Promise<void> {
  return changeRecording(services, recording, change, transcriptLocks(recording));
}
