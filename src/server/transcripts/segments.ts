import type { Insertable } from 'kysely';
import { inBatches } from '../platform/database.ts';
import type { Database, SegmentRow, Tables, Transaction } from '../platform/tables.ts';
import { indexSegments } from '../search/entries.ts';
import { readPieces, type VoicedPiece, writePieces } from './voice-data.ts';

export interface VoicedSegment extends SegmentRow {
  /** Empty for a voice that was forgotten, and in meetings from before voices were kept. */
  pieces: VoicedPiece[];
}

export type NewSegment = Omit<Insertable<Tables['segments']>, 'recording_id'> & { pieces: VoicedPiece[] };

// SQLite cannot leave a column to its default in only some rows of an insert.
const UNTOUCHED = { is_corrected: 0, is_reassigned: 0 } as const;

export async function findVoicedSegments(db: Database, recordingId: string): Promise<VoicedSegment[]> {
  const rows = await db
    .selectFrom('segments')
    .leftJoin('segment_voices', 'segment_id', 'id')
    .selectAll('segments')
    .select('data')
    .where('recording_id', '=', recordingId)
    .orderBy('start')
    .orderBy('id')
    .execute();
  return rows.map(({ data, ...segment }) => ({ ...segment, pieces: readPieces(data) }));
}

/** Stores segments with their voices and search entries, and gives their ids. */
export async function addSegments(tx: Transaction, recording_id: string, segments: NewSegment[]): Promise<number[]> {
  const ids: number[] = [];
  for (const batch of inBatches(segments)) {
    const values = batch.map(({ pieces: _, ...segment }) => ({ ...UNTOUCHED, ...segment, recording_id }));
    const rows = await tx.insertInto('segments').values(values).returning(['id', 'text']).execute();
    // Ids are given in the order of the values, but need not be returned in it.
    rows.sort((a, b) => a.id - b.id);
    await indexSegments(tx, recording_id, rows);
    const voices = rows.flatMap(({ id }, index) => {
      const pieces = batch[index]?.pieces ?? [];
      return pieces.length > 0 ? [{ segment_id: id, data: writePieces(pieces) }] : [];
    });
    if (voices.length > 0) await tx.insertInto('segment_voices').values(voices).execute();
    ids.push(...rows.map(({ id }) => id));
  }
  return ids;
}

/** Their voices and search entries go with them. */
export async function removeSegments(tx: Transaction, ids: number[]): Promise<void> {
  for (const batch of inBatches(ids)) await tx.deleteFrom('segments').where('id', 'in', batch).execute();
}
