import { sql } from 'kysely';
import pLimit from 'p-limit';
import type { ByteSource } from '../../byte-source.ts';
import { MAX_PIECE_BYTES } from '../../protocol/limits.ts';
import type { ByteRange, Track } from '../../protocol/recordings.ts';
import type { BlobStore } from '../platform/blobs.ts';
import { enqueueJob } from '../platform/jobs.ts';
import type { Database, PieceRow, RecordingRow, TrackRow, Transaction } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { gapsIn, overlapOf } from './ranges.ts';

/** A piece is often one second of audio, and a remote store takes tens of milliseconds over each. */
const READS_AT_ONCE = 16;

export function uploadPrefix(recording: RecordingRow): string {
  return `${recording.storage_key}/upload`;
}

export function findTracks(db: Database, recordingId: string): Promise<TrackRow[]> {
  return db.selectFrom('tracks').selectAll().where('recording_id', '=', recordingId).orderBy('track').execute();
}

export function longestOf(tracks: { length: number }[]): number {
  return Math.max(0, ...tracks.map(({ length }) => length));
}

/** A track's pieces in order: all of them, or those that touch a range. */
export function findPieces(db: Database, recordingId: string, track: Track, range?: ByteRange): Promise<PieceRow[]> {
  const all = db
    .selectFrom('pieces')
    .selectAll()
    .where('recording_id', '=', recordingId)
    .where('track', '=', track)
    .orderBy('start');
  if (!range) return all.execute();
  // The lower bound follows from the size limit, and lets the index skip the earlier pieces.
  return all
    .where('start', '>', range.start - MAX_PIECE_BYTES)
    .where('start', '<', range.end)
    .where('end', '>', range.start)
    .execute();
}

/** False if part of its range is stored already. One statement, because every second of live audio runs it. */
export async function addPieceUnlessOverlapping(tx: Transaction, piece: PieceRow): Promise<boolean> {
  const { recording_id, track, start, end, blob_key, stored_at } = piece;
  const { rows } = await sql`
    insert into pieces (recording_id, track, start, "end", blob_key, stored_at)
    select ${recording_id}, ${track}, ${start}, ${end}, ${blob_key}, ${stored_at}
    where not exists (
      select 1 from pieces where recording_id = ${recording_id} and track = ${track}
        and start > ${start - MAX_PIECE_BYTES} and start < ${end} and "end" > ${start}
    )
    returning start`.execute(tx);
  return rows.length > 0;
}

/** The bytes of a range, from the pieces that touch it. What no piece covers is zeros. */
export async function readPieces(blobs: BlobStore, pieces: PieceRow[], range: ByteRange): Promise<Buffer> {
  const buffer = Buffer.alloc(range.end - range.start);
  async function copyIn(piece: PieceRow): Promise<void> {
    const { start, end } = overlapOf(piece, range);
    if (start >= end) return;
    (await blobs.read(piece.blob_key, start - piece.start, end - start)).copy(buffer, start - range.start);
  }
  const limit = pLimit(READS_AT_ONCE);
  // After a failure, the reads that have not begun are dropped.
  await Promise.all(pieces.map((piece) => limit(copyIn, piece))).finally(() => limit.clearQueue());
  return buffer;
}

/** A track as one run of `size` bytes. Ranges that never came read as zeros. */
export function openTrack(
  { db, blobs }: Services,
  { recording_id, track, length }: TrackRow,
  size = length,
): ByteSource {
  return {
    size,
    async read(offset, wanted) {
      const range = { start: offset, end: Math.max(offset, Math.min(offset + wanted, size)) };
      const pieces = await findPieces(db, recording_id, track, range);
      if (gapsIn(range, pieces).length > 0) {
        // Pieces that have been discarded meanwhile must not pass for silence.
        const now = (await findTracks(db, recording_id)).find((row) => row.track === track);
        if (!now?.stored_bytes) throw new Error('The upload was discarded while it was being read.');
      }
      return readPieces(blobs, pieces, range);
    },
  };
}

/** Only for a recording whose Opus copy has been verified. */
export async function discardUpload(tx: Transaction, recording: RecordingRow): Promise<void> {
  await tx.deleteFrom('pieces').where('recording_id', '=', recording.id).execute();
  await tx.updateTable('tracks').set({ stored_bytes: 0 }).where('recording_id', '=', recording.id).execute();
  await enqueueJob(tx, 'discard-blobs', uploadPrefix(recording));
}
