import type { OverlapSpan, Segment } from '../../protocol/transcripts.ts';
import { attributeOverlaps, type Overlap } from '../../speech/speakers/overlaps.ts';
import { ApiError } from '../http/errors.ts';
import { type Reader, speakerNameFor } from '../people/visible-names.ts';
import { inBatches } from '../platform/database.ts';
import type { Database, RecordingRow, SegmentRow, Transaction } from '../platform/tables.ts';
import { reloadRecording } from '../recordings/queries.ts';
import { findOverlaps } from './overlaps.ts';
import { after, inPages, PAGE_SEGMENTS } from './pages.ts';

const MOST_READINGS = 5;

type Row = Segment & Pick<SegmentRow, 'id' | 'track'>;

function segmentPages(db: Database, recordingId: string, reader: Reader): AsyncGenerator<Row[]> {
  const segments = db
    .selectFrom('segments')
    .innerJoin('speakers', (join) =>
      join.onRef('speakers.recording_id', '=', 'segments.recording_id').onRef('speakers.id', '=', 'speaker_id'),
    )
    .select(['segments.id', 'track', speakerNameFor(reader).as('speaker'), 'speaker_id', 'start', 'end', 'text'])
    .where('segments.recording_id', '=', recordingId)
    .orderBy('start')
    .orderBy('segments.id')
    .limit(PAGE_SEGMENTS);
  return inPages(db, (last?: Row) => segments.where(after(last)).execute());
}

/** Overlaps take their names from the segments, which have them as the reader may see them. */
function nameOverlaps(overlaps: Overlap[], rows: Row[]): OverlapSpan[] {
  const names = new Map(rows.map(({ speaker_id, speaker }) => [speaker_id, speaker]));
  return attributeOverlaps(overlaps, rows).map((span) => ({ speaker: names.get(span.speaker_id) ?? '', ...span }));
}

/** The JSON of a transcript's `segments` and `overlaps`, in parts. */
async function readLists(
  db: Database,
  recordingId: string,
  reader: Reader,
): Promise<{ parts: Buffer[]; wasOneQuery: boolean }> {
  const overlaps = await findOverlaps(db, recordingId);
  const parts = [Buffer.from('"segments":[')];
  const toAttribute: Row[] = [];
  let count = 0;
  for await (const rows of segmentPages(db, recordingId, reader)) {
    const json = JSON.stringify(rows.map(({ id: _id, track: _track, ...segment }): Segment => segment));
    parts.push(Buffer.from(`${count > 0 ? ',' : ''}${json.slice(1, -1)}`));
    count += rows.length;
    if (overlaps.length > 0) toAttribute.push(...rows);
  }
  const spans = nameOverlaps(overlaps, toAttribute);
  parts.push(Buffer.from(spans.length > 0 ? `],"overlaps":${JSON.stringify(spans)}` : ']'));
  return { parts, wasOneQuery: count < PAGE_SEGMENTS && overlaps.length === 0 };
}

/** A `Transcript` as JSON. It is read in pages, and again if it was changed between two of them. */
export async function readTranscriptJson(db: Database, recording: RecordingRow, reader: Reader): Promise<Buffer> {
  let { revision } = recording;
  for (let reading = 0; reading < MOST_READINGS; reading++) {
    const { parts, wasOneQuery } = await readLists(db, recording.id, reader);
    const now = wasOneQuery ? recording : await reloadRecording(db, recording);
    if (wasOneQuery || now.revision === revision) {
      return Buffer.concat([Buffer.from(`{"duration":${now.duration ?? 0},`), ...parts, Buffer.from('}')]);
    }
    revision = now.revision;
  }
  throw new ApiError('conflict', 'The transcript kept changing while it was being read. Try again.');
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
