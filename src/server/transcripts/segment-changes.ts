// On SQLite a transaction keeps all other writers waiting. So a change is worked out first, and then only stored.
import { inBatches } from '../platform/database.ts';
import { betweenSlices } from '../platform/pace.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { putOffIndexing } from '../search-index/backlog.ts';
import { indexSegments } from '../search-index/entries.ts';
import {
  insertSegments,
  type NewSegment,
  removeSegments,
  SEGMENTS_A_STATEMENT,
  type StorableSegment,
  storeVoices,
  toStorable,
  type VoicedSegment,
} from './segments.ts';
import { isProvisional } from './speakers.ts';
import { writeUtterances } from './voice-data.ts';

const COLUMNS = ['speaker_id', 'end', 'text', 'words', 'track', 'is_corrected', 'is_reassigned'] as const;

type Altered = StorableSegment & { id: number };

export interface SegmentChanges {
  removedIds: number[];
  added: StorableSegment[];
  /** Segments that keep their rows, by the part of them that differs. */
  altered: Record<'columns' | 'words' | 'voices', Altered[]>;
}

/** Segments that start together are read in the order of their ids, so only one that starts alone can keep its row. */
function aloneByStart<Segment extends { start: number }>(segments: Segment[]): Map<number, Segment | null> {
  const byStart = new Map<number, Segment | null>();
  for (const segment of segments) byStart.set(segment.start, byStart.has(segment.start) ? null : segment);
  return byStart;
}

/** The least that must be stored to turn some segments into others. */
export async function planChanges(db: Database, before: VoicedSegment[], after: NewSegment[]): Promise<SegmentChanges> {
  const [earlierAt, laterAt] = [aloneByStart(before), aloneByStart(after)];
  // The live transcript has no search entries, so none of its rows can stay.
  for (const { start, speaker_id } of before) if (isProvisional(speaker_id)) earlierAt.delete(start);
  const keepsItsRow = ({ start }: { start: number }): boolean => Boolean(earlierAt.get(start) && laterAt.get(start));
  const removedIds = before.filter((segment) => !keepsItsRow(segment)).map(({ id }) => id);
  const { added, altered }: Omit<SegmentChanges, 'removedIds'> = {
    added: [],
    altered: { columns: [], words: [], voices: [] },
  };
  for (const batch of inBatches(after, SEGMENTS_A_STATEMENT)) {
    for (const segment of batch) {
      const [earlier, later] = [keepsItsRow(segment) && earlierAt.get(segment.start), toStorable(segment)];
      if (!earlier) {
        added.push(later);
        continue;
      }
      const kept = { ...later, id: earlier.id };
      if (COLUMNS.some((column) => earlier[column] !== later.columns[column])) altered.columns.push(kept);
      if (earlier.text !== segment.text) altered.words.push(kept);
      if (writeUtterances(earlier.utterances) !== later.voices) altered.voices.push(kept);
    }
    if (batch.length === SEGMENTS_A_STATEMENT) await betweenSlices(db);
  }
  return { removedIds, added, altered };
}

export async function storeChanges(tx: Transaction, recording_id: string, changes: SegmentChanges): Promise<void> {
  const { removedIds, added, altered } = changes;
  const idsOf = (batch: Altered[]): number[] => batch.map(({ id }) => id);
  await putOffIndexing(tx, removedIds.length + added.length + altered.words.length);
  await removeSegments(tx, removedIds);
  for (const batch of inBatches(altered.columns, SEGMENTS_A_STATEMENT)) {
    // Every one of these rows exists. This is the way to update many at once that both databases have.
    await tx
      .insertInto('segments')
      .values(batch.map(({ id, columns }) => ({ ...columns, id, recording_id })))
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet(({ ref }) => Object.fromEntries(COLUMNS.map((column) => [column, ref(`excluded.${column}`)]))),
      )
      .execute();
  }
  for (const batch of inBatches(altered.words, SEGMENTS_A_STATEMENT)) {
    await tx.deleteFrom('search_entries').where('segment_id', 'in', idsOf(batch)).execute();
    await indexSegments(tx, recording_id, batch);
  }
  for (const batch of inBatches(altered.voices, SEGMENTS_A_STATEMENT)) {
    await tx.deleteFrom('segment_voices').where('segment_id', 'in', idsOf(batch)).execute();
    await storeVoices(tx, batch);
  }
  await insertSegments(tx, recording_id, added);
}
