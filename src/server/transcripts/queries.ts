import { OTHER_LANGUAGE_WARNING } from '../../protocol/model-names.ts';
import type { OverlapSpan, Segment } from '../../protocol/transcripts.ts';
import { attributeOverlaps, type Overlap } from '../../speech/index.ts';
import { ApiError } from '../http/errors.ts';
import { inBatches } from '../platform/database.ts';
import { betweenSlices } from '../platform/pace.ts';
import type { Database, RecordingRow, SegmentRow } from '../platform/tables.ts';
import { reloadRecording } from '../recordings/queries.ts';
import { type Reader, speakerNameFor } from '../recordings/visible-names.ts';
import { findOverlaps } from './overlaps.ts';
import { after, inPages, PAGE_SEGMENTS } from './pages.ts';
import { readWords } from './word-data.ts';

const MAX_ATTEMPTS = 5;

/** With their words, this many segments take a few milliseconds to write out. */
const WORDED_SEGMENTS_A_SLICE = 125;

type Row = Omit<Segment, 'words'> & Pick<SegmentRow, 'id' | 'track'> & { words?: string | null };

function segmentPages(db: Database, recordingId: string, reader: Reader, withWords: boolean): AsyncGenerator<Row[]> {
  const segments = db
    .selectFrom('segments')
    .innerJoin('speakers', (join) =>
      join.onRef('speakers.recording_id', '=', 'segments.recording_id').onRef('speakers.id', '=', 'speaker_id'),
    )
    .select(['segments.id', 'track', speakerNameFor(reader).as('speaker'), 'speaker_id', 'start', 'end', 'text'])
    .$if(withWords, (query) => query.select('words'))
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

function toSegment({ id: _id, track: _track, words, ...segment }: Row): Segment {
  return words ? { ...segment, words: readWords({ text: segment.text, words }) } : segment;
}

/** The JSON of a transcript's `segments` and `overlaps`, in parts. */
async function readLists(
  db: Database,
  recordingId: string,
  reader: Reader,
  withWords: boolean,
): Promise<{ parts: Buffer[]; wasOneQuery: boolean }> {
  const overlaps = await findOverlaps(db, recordingId);
  const parts = [Buffer.from('"segments":[')];
  const toAttribute: Row[] = [];
  let count = 0;
  for await (const rows of segmentPages(db, recordingId, reader, withWords)) {
    const slices = rows.some(({ words }) => words) ? inBatches(rows, WORDED_SEGMENTS_A_SLICE) : [rows];
    for (const [index, slice] of slices.entries()) {
      if (index > 0) await betweenSlices(db);
      parts.push(Buffer.from(`${count > 0 ? ',' : ''}${JSON.stringify(slice.map(toSegment)).slice(1, -1)}`));
      count += slice.length;
    }
    if (overlaps.length > 0) toAttribute.push(...rows);
  }
  const spans = nameOverlaps(overlaps, toAttribute);
  parts.push(Buffer.from(spans.length > 0 ? `],"overlaps":${JSON.stringify(spans)}` : ']'));
  return { parts, wasOneQuery: count < PAGE_SEGMENTS && overlaps.length === 0 };
}

function headingOf({ duration, language, transcript_warning, warning, is_other_language }: RecordingRow): string {
  const warnings = [transcript_warning, warning, is_other_language && OTHER_LANGUAGE_WARNING].filter(Boolean);
  return JSON.stringify({ duration: duration ?? 0, language, warning: warnings.join(' ') || null }).slice(1, -1);
}

/** A `Transcript` as JSON. It is read in pages, and again if it was changed between two of them. */
export async function readTranscriptJson(
  db: Database,
  recording: RecordingRow,
  reader: Reader,
  { withWords = false } = {},
): Promise<Buffer> {
  let { revision } = recording;
  for (let reading = 0; reading < MAX_ATTEMPTS; reading++) {
    const { parts, wasOneQuery } = await readLists(db, recording.id, reader, withWords);
    const now = wasOneQuery ? recording : await reloadRecording(db, recording);
    if (wasOneQuery || now.revision === revision) {
      return Buffer.concat([Buffer.from(`{${headingOf(now)},`), ...parts, Buffer.from('}')]);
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
