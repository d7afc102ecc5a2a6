import type { Transcript } from '../../protocol/transcripts.ts';
import { type Reader, speakerNameFor } from '../people/visible-names.ts';
import { inBatches } from '../platform/database.ts';
import type { Database, RecordingRow, SegmentRow, Transaction } from '../platform/tables.ts';

export async function readTranscript(db: Database, recording: RecordingRow, reader: Reader): Promise<Transcript> {
  const segments = await db
    .selectFrom('segments')
    .innerJoin('speakers', (join) =>
      join.onRef('speakers.recording_id', '=', 'segments.recording_id').onRef('speakers.id', '=', 'speaker_id'),
    )
    .select([speakerNameFor(reader).as('speaker'), 'speaker_id', 'start', 'end', 'text'])
    .where('segments.recording_id', '=', recording.id)
    .orderBy('start')
    .orderBy('segments.id')
    .execute();
  return { duration: recording.duration ?? 0, segments };
}

export function findCorrectedStretches(
  db: Database,
  recordingId: string,
): Promise<Pick<SegmentRow, 'start' | 'end' | 'track'>[]> {
  return db
    .selectFrom('segments')
    .select(['start', 'end', 'track'])
    .where('recording_id', '=', recordingId)
    .where((row) => row('is_corrected', '=', 1).or('is_reassigned', '=', 1))
    .orderBy('start')
    .execute();
}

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
