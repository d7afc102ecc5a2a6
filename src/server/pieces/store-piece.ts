import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import type { Track } from '../../protocol/recordings.ts';
import { tellArrival } from '../audio/arrivals.ts';
import { gapsIn, joinRanges, overlapOf } from '../audio/ranges.ts';
import { checkPlausibleOffset, checkPosition, checkSource } from '../audio/track-limits.ts';
import { addPieceUnlessOverlapping, findPieces, readPieces, uploadPrefix } from '../audio/tracks.ts';
import { ApiError } from '../http/errors.ts';
import { cancelJobs, enqueueJob } from '../platform/jobs.ts';
import { meetingLock } from '../platform/locks.ts';
import type { Database, PieceRow, RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { stopImproving } from '../processing/improving.ts';
import { reloadRecording, stillTheSame } from '../recordings/queries.ts';
import { NO_ERROR, transition } from '../recordings/states.ts';
import type { Services } from '../services.ts';
import { reviseFinished } from './finish.ts';

export interface Piece {
  track: Track;
  offset: number;
  bytes: Buffer;
  /** The meeting's row as the request's gate has just read it in the write, which saves reading it again. */
  admittedRow?: () => RecordingRow;
}

function refuseIfSealed({ is_sealed }: RecordingRow): void {
  if (is_sealed) throw new ApiError('upload_finished', 'This upload is finished, and takes no more data.');
}

async function countPiece(tx: Transaction, { recording_id, track, start, end, stored_at }: PieceRow): Promise<void> {
  // Written out, like the other statements that every second of live audio runs.
  await sql`
    insert into tracks (recording_id, track, length, stored_bytes, last_piece_at)
    values (${recording_id}, ${track}, ${end}, ${end - start}, ${stored_at})
    on conflict (recording_id, track) do update set
      length = case when tracks.length > excluded.length then tracks.length else excluded.length end,
      stored_bytes = tracks.stored_bytes + excluded.stored_bytes,
      last_piece_at = excluded.last_piece_at`.execute(tx);
}

/** Live audio is transcribed as it comes. Audio past the end of a finished recording reopens it. */
async function noteArrival(tx: Transaction, recording: RecordingRow, piece: PieceRow): Promise<void> {
  const source = checkSource(recording, piece.track);
  if (!recording.source) {
    await cancelJobs(tx, recording.id);
    await transition(tx, recording, 'audio_arrived', { ...NO_ERROR, source });
  }
  if (source === 'file') return;

  const seconds = piece.end / PCM_BYTES_PER_SECOND;
  if (seconds > (recording.duration ?? 0)) {
    await stopImproving(tx, recording);
    await transition(tx, recording, 'audio_arrived', { warning: null, duration: seconds });
  } else if (recording.status !== 'recording') {
    return reviseFinished(tx, recording);
  }
  // The job that the first piece queued stays for as long as the meeting goes on.
  const isFollowed = recording.source === 'live' && recording.status === 'recording';
  if (!isFollowed) await enqueueJob(tx, 'transcribe-live', recording.id);
}

/** False when another request has stored some of the same range meanwhile. */
function addUnlessOvertaken(
  db: Database,
  recording: RecordingRow,
  piece: PieceRow,
  admittedRow: Piece['admittedRow'],
): Promise<boolean> {
  return write(db, [meetingLock(recording.id)], async (tx) => {
    const current = admittedRow ? stillTheSame(admittedRow(), recording) : await reloadRecording(tx, recording);
    refuseIfSealed(current);
    if (!(await addPieceUnlessOverlapping(tx, piece))) return false;
    await countPiece(tx, piece);
    await noteArrival(tx, current, piece);
    return true;
  });
}

/** The blob is durable before its row exists, so a row never names missing bytes. */
async function storeNewRange(
  { db, blobs }: Services,
  recording: RecordingRow,
  { track, offset, bytes, admittedRow }: Piece,
): Promise<boolean> {
  refuseIfSealed(recording);
  const blob_key = `${uploadPrefix(recording)}/${randomUUID()}`;
  await blobs.write(blob_key, (append) => append(bytes));
  const range = { start: offset, end: offset + bytes.length };
  const row = { recording_id: recording.id, track, ...range, blob_key, stored_at: Date.now() };
  const isAdded = await addUnlessOvertaken(db, recording, row, admittedRow).catch(async (error: unknown) => {
    // After any failure but a refusal, the row may have been committed all the same.
    if (error instanceof ApiError) await blobs.remove(blob_key);
    throw error;
  });
  if (!isAdded) await blobs.remove(blob_key);
  return isAdded;
}

/** Stores the parts of a piece that are not there yet, and refuses it if the others differ. */
async function storeGaps(services: Services, recording: RecordingRow, piece: Piece): Promise<void> {
  const { track, offset, bytes } = piece;
  const range = { start: offset, end: offset + bytes.length };
  const slice = (start: number, end: number): Buffer => bytes.subarray(start - offset, end - offset);
  const stored = await findPieces(services.db, recording.id, track, range);
  for (const earlier of joinRanges(stored)) {
    const overlap = overlapOf(earlier, range);
    if (!(await readPieces(services.blobs, stored, overlap)).equals(slice(overlap.start, overlap.end))) {
      throw new ApiError('piece_conflict', 'Different bytes are already stored for this range.');
    }
  }
  for (const { start, end } of gapsIn(range, stored)) {
    const isStored = await storeNewRange(services, recording, { ...piece, offset: start, bytes: slice(start, end) });
    if (!isStored) return storeGaps(services, recording, piece);
  }
}

/** Resolves once the bytes are durable. Bytes may come twice and in any order, but never differently. */
export async function storePiece(services: Services, recording: RecordingRow, piece: Piece): Promise<void> {
  const { track, offset, bytes } = piece;
  const range = { start: offset, end: offset + bytes.length };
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

  // In a meeting that is going on nearly every piece is new, and looking first would cost each of them a query.
  const isLikelyNew = recording.source === 'live' && recording.status === 'recording';
  if (!(isLikelyNew && (await storeNewRange(services, recording, piece)))) await storeGaps(services, recording, piece);
  tellArrival(recording.id, track);
  if (!recording.source || recording.status !== 'recording') services.changes.announce(recording);
}
