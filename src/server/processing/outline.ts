// A passage that a user removes leaves no trace. So the times of a transcript are noted while a better one is made,
// which then leaves out what has gone.
import { z } from 'zod';
import { heardTrackSchema } from '../../protocol/recordings.ts';
import { gapsIn } from '../audio/ranges.ts';
import { readSetting, writeSetting } from '../platform/stored-settings.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { type Stretch, touches } from './stretches.ts';

/** A shorter gap in a passage is a pause, at which regrouping has parted it. */
const MAX_PAUSE_SECONDS = 1.5;

const outlineSchema = z.object({
  passages: z.array(z.object({ start: z.number(), end: z.number(), track: heardTrackSchema.nullable() })),
});

function nameFor(recordingId: string): string {
  return `outline ${recordingId}`;
}

export function findSegmentSpans(db: Database, recordingId: string): Promise<Stretch[]> {
  return db
    .selectFrom('segments')
    .select(['start', 'end', 'track'])
    .where('recording_id', '=', recordingId)
    .orderBy('start')
    .execute();
}

export async function noteOutline(tx: Transaction, recordingId: string): Promise<void> {
  await writeSetting(tx, nameFor(recordingId), { passages: await findSegmentSpans(tx, recordingId) });
}

export function forgetOutline(tx: Transaction, recordingId: string): Promise<void> {
  return writeSetting(tx, nameFor(recordingId), null);
}

/** What users have removed since the outline was noted. */
export async function findRemovedStretches(db: Database, recordingId: string): Promise<Stretch[]> {
  const outline = await readSetting(db, nameFor(recordingId), outlineSchema);
  const passages = await findSegmentSpans(db, recordingId);
  const keyOf = ({ start, end, track }: Stretch): string => `${start} ${end} ${track}`;
  const unmoved = new Set(passages.map(keyOf));
  const moved = outline?.passages.filter((earlier) => !unmoved.has(keyOf(earlier))) ?? [];
  return moved.flatMap((earlier) => {
    const left = passages.filter((passage) => touches(passage, earlier));
    if (left.length === 0) return [earlier];
    const gaps = gapsIn(earlier, left).filter(({ start, end }) => end - start > MAX_PAUSE_SECONDS);
    return gaps.map((gap) => ({ ...gap, track: earlier.track }));
  });
}
