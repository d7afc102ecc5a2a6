import type { Insertable } from 'kysely';
import type { Voice } from '../../speech/index.ts';
import { inBatches } from '../platform/database.ts';
import type { Database, SegmentRow, Tables, Transaction } from '../platform/tables.ts';
import { indexedForm, indexSegments } from '../search-index/entries.ts';
import { after, inPages, PAGE_SEGMENTS } from './pages.ts';
import { readUtterances, type StoredUtterance, writeUtterances } from './voice-data.ts';

export interface VoicedSegment extends SegmentRow {
  /** Empty for a voice that was forgotten, and in meetings from before voices were kept. */
  utterances: StoredUtterance[];
}

export type NewSegment = Omit<Insertable<Tables['segments']>, 'recording_id'> & { utterances: StoredUtterance[] };

export const SEGMENTS_A_STATEMENT = 100;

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
    for await (const rows of inPages(db, (last?: SegmentRow & { data: string | null }) =>
      query.where(after(last)).execute(),
    )) {
      segments.push(...rows.map(({ data, ...segment }) => ({ ...segment, utterances: readUtterances(data) })));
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
  for await (const rows of inPages(db, (last?: { id: number; start: number; data: string }) =>
    voiced.where(after(last)).execute(),
  )) {
    phrases.push(...rows.flatMap(({ data }) => readUtterances(data)).flatMap((utterance) => utterance.phrases));
  }
  return phrases;
}

/** A segment in the form in which it is stored, with its search entry and its voices. */
export interface StorableSegment {
  columns: Omit<NewSegment, 'utterances'>;
  /** For the search index. Their times are among the columns. */
  words: string;
  voices: string | null;
}

export function toStorable({ utterances, track = null, words = null, ...columns }: NewSegment): StorableSegment {
  return {
    columns: { ...UNTOUCHED, ...columns, track, words },
    words: indexedForm(columns.text),
    voices: writeUtterances(utterances),
  };
}

export async function storeVoices(tx: Transaction, segments: (StorableSegment & { id: number })[]): Promise<void> {
  const rows = segments.flatMap(({ id, voices }) => (voices ? [{ segment_id: id, data: voices }] : []));
  if (rows.length > 0) await tx.insertInto('segment_voices').values(rows).execute();
}

export async function insertSegments(
  tx: Transaction,
  recording_id: string,
  segments: StorableSegment[],
): Promise<void> {
  for (const batch of inBatches(segments, SEGMENTS_A_STATEMENT)) {
    const values = batch.map(({ columns }) => ({ ...columns, recording_id }));
    const rows = await tx.insertInto('segments').values(values).returning('id').execute();
    // Ids are given in the order of the values, but need not be returned in it.
    const ids = rows.map(({ id }) => id).sort((a, b) => a - b);
    const stored = batch.map((segment, index) => ({ ...segment, id: ids[index] ?? 0 }));
    await indexSegments(tx, recording_id, stored);
    await storeVoices(tx, stored);
  }
}

export function addSegments(tx: Transaction, recordingId: string, segments: NewSegment[]): Promise<void> {
  return insertSegments(tx, recordingId, segments.map(toStorable));
}

/** Their voices and search entries go with them. */
export async function removeSegments(tx: Transaction, ids: number[]): Promise<void> {
  for (const batch of inBatches(ids)) await tx.deleteFrom('segments').where('id', 'in', batch).execute();
}
