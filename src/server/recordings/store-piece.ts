import { randomUUID } from 'node:crypto';
import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import type { Track } from '../../protocol/recordings.ts';
import { ApiError } from '../http/errors.ts';
import { cancelJobs, enqueueJob } from '../platform/jobs.ts';
import { meetingLock } from '../platform/locks.ts';
import type { Database, PieceRow, RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { reviseFinished } from './finish.ts';
import { reloadRecording } from './queries.ts';
import { gapsIn, joinRanges, overlapOf } from './ranges.ts';
import { checkPlausibleOffset, checkPosition, checkSource } from './track-limits.ts';
import { findPieces, readPieces, uploadPrefix } from './tracks.ts';

export interface Piece {
  track: Track;
  offset: number;
  bytes: Buffer;
}

function refuseIfSealed({ is_sealed }: RecordingRow): void {
  if (is_sealed) throw new ApiError('upload_finished', 'This upload is finished, and takes no more data.');
}

async function countPiece(tx: Transaction, { recording_id, track, start, end, stored_at }: PieceRow): Promise<void> {
  await tx
    .insertInto('tracks')
    .values({ recording_id, track, length: end, stored_bytes: end - start, last_piece_at: stored_at })
    .onConflict((conflict) =>
      conflict.columns(['recording_id', 'track']).doUpdateSet((row) => ({
        length: row.case().when('tracks.length', '>', end).then(row.ref('tracks.length')).else(end).end(),
        stored_bytes: row('tracks.stored_bytes', '+', end - start),
        last_piece_at: stored_at,
      })),
    )
    .execute();
}

/** Live audio is transcribed as it comes. Audio past the end of a finished recording reopens it. */
async function noteArrival(tx: Transaction, recording: RecordingRow, piece: PieceRow): Promise<void> {
  const update = tx.updateTable('recordings').where('id', '=', recording.id);
  const source = checkSource(recording, piece.track);
  if (!recording.source) {
    await cancelJobs(tx, recording.id);
    await update.set({ source, status: 'recording', error: null, error_code: null }).execute();
  }
  if (source === 'file') return;

  const seconds = piece.end / PCM_BYTES_PER_SECOND;
  if (seconds > (recording.duration ?? 0)) {
    await update.set({ status: 'recording', warning: null, duration: seconds }).execute();
  } else if (recording.status !== 'recording') {
    return reviseFinished(tx, recording);
  }
  await enqueueJob(tx, 'transcribe-live', recording.id);
}

/** False when another request has stored some of the same range meanwhile. */
function addUnlessOvertaken(db: Database, recording: RecordingRow, piece: PieceRow): Promise<boolean> {
  return write(db, [meetingLock(recording.id)], async (tx) => {
    const current = await reloadRecording(tx, recording);
    refuseIfSealed(current);
    if ((await findPieces(tx, recording.id, piece.track, piece)).length > 0) return false;
    await tx.insertInto('pieces').values(piece).execute();
    await countPiece(tx, piece);
    await noteArrival(tx, current, piece);
    return true;
  });
}

/** The blob is durable before its row exists, so a row never names missing bytes. */
async function storeNewRange(
  { db, blobs }: Services,
  recording: RecordingRow,
  { track, offset, bytes }: Piece,
): Promise<boolean> {
  refuseIfSealed(recording);
  const blob_key = `${uploadPrefix(recording)}/${randomUUID()}`;
  await blobs.write(blob_key, (append) => append(bytes));
  const range = { start: offset, end: offset + bytes.length };
  const row = { recording_id: recording.id, track, ...range, blob_key, stored_at: Date.now() };
  const isAdded = await addUnlessOvertaken(db, recording, row).catch(async (error: unknown) => {
    // After any failure but a refusal, the row may have been committed all the same.
    if (error instanceof ApiError) await blobs.remove(blob_key);
    throw error;
  });
  if (!isAdded) await blobs.remove(blob_key);
  return isAdded;
}

/** Resolves once the bytes are durable. Bytes may come twice and in any order, but never differently. */
export async function storePiece(services: Services, recording: RecordingRow, piece: Piece): Promise<void> {
  const { track, offset, bytes } = piece;
  const range = { start: offset, end: offset + bytes.length };
  const slice = (start: number, end: number): Buffer => bytes.subarray(start - offset, end - offset);
  checkSource(recording, track);
  checkPosition(track, range.end);
  checkPosition(track, range.start);
  if (track !== 'file') checkPlausibleOffset(recording, offset);
  if (recording.file_size !== null && range.end > recording.file_size) {
    throw new ApiError(
      'invalid_request',
      `This piece ends past the file's stated size of ${recording.file_size} bytes.`,
    );
  }

  const stored = await findPieces(services.db, recording.id, track, range);
  for (const earlier of joinRanges(stored)) {
    const overlap = overlapOf(earlier, range);
    if (!(await readPieces(services.blobs, stored, overlap)).equals(slice(overlap.start, overlap.end))) {
      throw new ApiError('piece_conflict', 'Different bytes are already stored for this range.');
    }
  }
  for (const { start, end } of gapsIn(range, stored)) {
    const isStored = await storeNewRange(services, recording, { track, offset: start, bytes: slice(start, end) });
    if (!isStored) return storePiece(services, recording, piece);
  }
  if (!recording.source || recording.status !== 'recording') services.changes.announce(recording);
}
