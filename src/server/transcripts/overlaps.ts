// Overlaps are stored without speakers, so only a new transcription writes them. Whose they are follows the segments.
import { toNearestMillisecond as round } from '../../protocol/words.ts';
import { attributeOverlaps, type Overlap, type TrackSpan } from '../../speech/index.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { segmentFinder } from './carry-over.ts';
import { after, inPages, PAGE_SEGMENTS } from './pages.ts';
import type { VoicedSegment } from './segments.ts';

/** By speaker id: the seconds for which they talk while another has the floor. */
export type OverlapTalk = Map<number, number>;

export async function findOverlaps(db: Database, recordingId: string): Promise<Overlap[]> {
  const row = await db
    .selectFrom('meeting_overlaps')
    .select('data')
    .where('recording_id', '=', recordingId)
    .executeTakeFirst();
  return row ? JSON.parse(row.data) : [];
}

export async function storeOverlaps(tx: Transaction, recording_id: string, overlaps: Overlap[]): Promise<void> {
  await tx.deleteFrom('meeting_overlaps').where('recording_id', '=', recording_id).execute();
  if (overlaps.length === 0) return;
  await tx
    .insertInto('meeting_overlaps')
    .values({ recording_id, data: JSON.stringify(overlaps) })
    .execute();
}

function inMilliseconds({ track, start, end, speaksAt }: Overlap): Overlap {
  return { track, start: round(start), end: round(end), speaksAt: round(speaksAt) };
}

/** The overlaps of a new transcription. Segments that are kept were not read again, so theirs stay as they were. */
export function renewOverlaps(earlier: Overlap[], found: Overlap[], kept: VoicedSegment[]): Overlap[] {
  const keptAt = segmentFinder(kept);
  const staying = earlier.flatMap((overlap) => {
    const floor = keptAt(overlap);
    if (!floor) return [];
    return { ...overlap, start: Math.max(overlap.start, floor.start), end: Math.min(overlap.end, floor.end) };
  });
  return [...staying, ...found.filter((overlap) => !keptAt(overlap)).map(inMilliseconds)];
}

export function countOverlapTalk(overlaps: Overlap[], segments: TrackSpan[]): OverlapTalk {
  const talk: OverlapTalk = new Map();
  for (const { speaker_id, start, end } of attributeOverlaps(overlaps, segments)) {
    talk.set(speaker_id, (talk.get(speaker_id) ?? 0) + end - start);
  }
  return talk;
}

/** What the overlaps will add to talk time, once some segments have given way to others. */
export async function planOverlapTalk(
  db: Database,
  recordingId: string,
  removed: { id: number }[],
  added: TrackSpan[],
): Promise<OverlapTalk> {
  const overlaps = await findOverlaps(db, recordingId);
  if (overlaps.length === 0) return new Map();
  const spans = db
    .selectFrom('segments')
    .select(['id', 'speaker_id', 'start', 'end', 'track'])
    .where('recording_id', '=', recordingId)
    .orderBy('start')
    .orderBy('id')
    .limit(PAGE_SEGMENTS);
  const removedIds = new Set(removed.map(({ id }) => id));
  const staying: TrackSpan[] = [];
  for await (const rows of inPages(db, (last?: TrackSpan & { id: number }) => spans.where(after(last)).execute())) {
    staying.push(...rows.filter(({ id }) => !removedIds.has(id)));
  }
  return countOverlapTalk(overlaps, [...staying, ...added]);
}
