import type { Insertable } from 'kysely';
import type { Voice } from '../../speech/speakers/voice.ts';
import { inBatches } from '../platform/database.ts';
import type { Database, SegmentRow, Tables, Transaction } from '../platform/tables.ts';
import { indexSegments } from '../search/entries.ts';
import { after, inPages, PAGE_SEGMENTS } from './pages.ts';
import { readPieces, type VoicedPiece, writePieces } from './voice-data.ts';

export interface VoicedSegment extends SegmentRow {
  /** Empty for a voice that was forgotten, and in meetings from before voices were kept. */
  pieces: VoicedPiece[];
}

export type NewSegment = Omit<Insertable<Tables['segments']>, 'recording_id'> & { pieces: VoicedPiece[] };

const SEGMENTS_A_STATEMENT = 100;

// SQLite cannot leave a column to its default in only some rows of an insert.
const UNTOUCHED = { is_corrected: 0, is_reassigned: 0 } as const;

/** In order: all of a meeting's segments, or those that start at certain times. */
export async function findVoicedSegments(
  db: Database,
  recordingId: string,
  starts?: number[],
): Promise<VoicedSegment[]> {
  const all = db
    .selectFrom('segments')
    .leftJoin('segment_voices', 'segment_id', 'id')
    .selectAll('segments')
    .select('data')
    .where('recording_id', '=', recordingId)
    .orderBy('start')
    .orderBy('id')
    .limit(PAGE_SEGMENTS);
  const ascending = starts && [...new Set(starts)].sort((a, b) => a - b);
  const queries = ascending ? inBatches(ascending).map((batch) => all.where('start', 'in', batch)) : [all];
  const segments: VoicedSegment[] = [];
  for (const query of queries) {
    for await (const rows of inPages((last?: SegmentRow & { data: string | null }) =>
      query.where(after(last)).execute(),
    )) {
      segments.push(...rows.map(({ data, ...segment }) => ({ ...segment, pieces: readPieces(data) })));
    }
  }
  return segments;
}

/** How one speaker sounded, phrase by phrase. */
export async function findPhrases(db: Database, recordingId: string, speakerId: number): Promise<Voice[]> {
  const voiced = db
    .selectFrom('segments')
    .innerJoin('segment_voices', 'segment_id', 'id')
    .select(['id', 'start', 'data'])
    .where('recording_id', '=', recordingId)
    .where('speaker_id', '=', speakerId)
    .orderBy('start')
    .orderBy('id')
    .limit(PAGE_SEGMENTS);
  const phrases: Voice[] = [];
  for await (const rows of inPages((last?: { id: number; start: number; data: string }) =>
    voiced.where(after(last)).execute(),
  )) {
    phrases.push(...rows.flatMap(({ data }) => readPieces(data)).flatMap((piece) => piece.phrases));
  }
  return phrases;
}

/** Stores segments with their voices and search entries, and gives their ids. */
export async function addSegments(tx: Transaction, recording_id: string, segments: NewSegment[]): Promise<number[]> {
  const ids: number[] = [];
  for (const batch of inBatches(segments, SEGMENTS_A_STATEMENT)) {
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
