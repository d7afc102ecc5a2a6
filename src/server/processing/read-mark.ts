import { sql } from 'kysely';
import { MAX_PIECE_BYTES } from '../../protocol/limits.ts';
import type { Database, TrackRow, Transaction } from '../platform/tables.ts';

/**
 * How far a meeting has been read, and how many bytes were stored before that point at the time. Pieces are only ever
 * added, so the same count later proves that no late audio has filled a hole that was read as silence.
 */
export interface ReadMark {
  read_until: number;
  read_bytes: number;
}

export async function markAt(db: Database, tracks: TrackRow[], position: number): Promise<ReadMark> {
  let read_bytes = 0;
  // Counted from the end, where there are few pieces while reading keeps up.
  for (const { recording_id, track, stored_bytes } of tracks) {
    const { later } = await db
      .selectFrom('pieces')
      .select(
        sql<number | null>`sum("end" - case when start > ${position} then start else ${position} end)`.as('later'),
      )
      .where('recording_id', '=', recording_id)
      .where('track', '=', track)
      .where('start', '>', position - MAX_PIECE_BYTES)
      .where('end', '>', position)
      .executeTakeFirstOrThrow();
    read_bytes += stored_bytes - (later ?? 0);
  }
  return { read_until: position, read_bytes };
}

export async function stillHolds(db: Database, tracks: TrackRow[], mark: ReadMark): Promise<boolean> {
  return (await markAt(db, tracks, mark.read_until)).read_bytes === mark.read_bytes;
}

/** Drops the checkpoints that late audio has outdated, and gives the mark of the last one that stands. */
export async function dropOutdatedCheckpoints(
  tx: Transaction,
  recordingId: string,
  tracks: TrackRow[],
): Promise<ReadMark> {
  const newestFirst = await tx
    .selectFrom('checkpoints')
    .select(['position', 'read_until', 'read_bytes'])
    .where('recording_id', '=', recordingId)
    .orderBy('position', 'desc')
    .execute();
  for (const { position, ...mark } of newestFirst) {
    if (await stillHolds(tx, tracks, mark)) return mark;
    await tx
      .deleteFrom('checkpoints')
      .where('recording_id', '=', recordingId)
      .where('position', '=', position)
      .execute();
  }
  return { read_until: 0, read_bytes: 0 };
}
