import type { Segment } from '../../protocol/transcripts.ts';
import { ApiError } from '../http/errors.ts';
import { type Reader, speakerNameFor } from '../people/visible-names.ts';
import { inBatches } from '../platform/database.ts';
import type { Database, RecordingRow, SegmentRow, Transaction } from '../platform/tables.ts';
import { reloadRecording } from '../recordings/queries.ts';
import { after, inPages, PAGE_SEGMENTS } from './pages.ts';

const MOST_READINGS = 5;

/** Each page is the JSON of its segments, without the brackets of a list. */
async function readPages(
  db: Database,
  recordingId: string,
  reader: Reader,
): Promise<{ pages: Buffer[]; count: number }> {
  const segments = db
    .selectFrom('segments')
    .innerJoin('speakers', (join) =>
      join.onRef('speakers.recording_id', '=', 'segments.recording_id').onRef('speakers.id', '=', 'speaker_id'),
    )
    .select(['segments.id', speakerNameFor(reader).as('speaker'), 'speaker_id', 'start', 'end', 'text'])
    .where('segments.recording_id', '=', recordingId)
    .orderBy('start')
    .orderBy('segments.id')
    .limit(PAGE_SEGMENTS);
  const pages: Buffer[] = [];
  let count = 0;
  for await (const rows of inPages(db, (last?: Segment & { id: number }) => segments.where(after(last)).execute())) {
    count += rows.length;
    const json = JSON.stringify(rows.map(({ id: _, ...segment }): Segment => segment));
    pages.push(Buffer.from(`${pages.length > 0 ? ',' : ''}${json.slice(1, -1)}`));
  }
  return { pages, count };
}

/** A `Transcript` as JSON. It is read in pages, and again if it was changed between two of them. */
export async function readTranscriptJson(db: Database, recording: RecordingRow, reader: Reader): Promise<Buffer> {
  let { revision } = recording;
  for (let reading = 0; reading < MOST_READINGS; reading++) {
    const { pages, count } = await readPages(db, recording.id, reader);
    const wasOneQuery = count < PAGE_SEGMENTS;
    const now = wasOneQuery ? recording : await reloadRecording(db, recording);
    if (wasOneQuery || now.revision === revision) {
      return Buffer.concat([Buffer.from(`{"duration":${now.duration ?? 0},"segments":[`), ...pages, Buffer.from(']}')]);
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
