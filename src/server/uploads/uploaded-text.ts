// An upload in pieces may turn out to be text. It is then imported as a transcript, or refused and removed.

import { isTranscriptFile, SNIFFED_BYTES } from '../../formats/read/sniff.ts';
import { MAX_TRANSCRIPT_BYTES, TRANSCRIPT_TOO_LARGE } from '../../protocol/limits.ts';
import type { FinishRecording } from '../../protocol/recordings.ts';
import { readBlocks } from '../audio/playable.ts';
import { discardUpload, findPieces, findTracks, openTrack } from '../audio/tracks.ts';
import { ApiError } from '../http/errors.ts';
import { planTranscript, storeTranscript } from '../importing/add-transcript.ts';
import { dropAddedAudio, notAudio } from '../importing/added-audio.ts';
import { readTranscript } from '../importing/imported-text.ts';
import { deleteRecording } from '../library/erase.ts';
import type { Piece } from '../pieces/store-piece.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { changeTranscript } from '../recordings/change.ts';
import { catchUpIndex } from '../search-index/backlog.ts';
import type { Services } from '../services.ts';

/** A Companion uploads recordings and nothing else (C20). A transcript would add to its user's people. */
function takesFile({ is_sealed, source, by_companion }: RecordingRow): boolean {
  return !is_sealed && source !== 'live' && !by_companion;
}

async function refuse(services: Services, recording: RecordingRow, reason: ApiError): Promise<never> {
  if (recording.added_audio) {
    await dropAddedAudio(services, recording);
    throw notAudio();
  }
  await deleteRecording(services, recording);
  throw reason;
}

/** Refuses text that cannot be a transcript by its first piece, so that the rest need not be sent. */
export async function checkFirstPiece(services: Services, recording: RecordingRow, piece: Piece): Promise<void> {
  const { file_name, file_size, added_audio } = recording;
  if (piece.track !== 'file' || piece.offset > 0 || piece.bytes.length < SNIFFED_BYTES || !takesFile(recording)) return;
  const mustBeMedia = added_audio !== null || (file_size ?? 0) > MAX_TRANSCRIPT_BYTES;
  if (!mustBeMedia || !isTranscriptFile(piece.bytes, file_name ?? '')) return;
  // Sent over the start of another file, it is only a conflict, and what is stored stays.
  const stored = await findPieces(services.db, recording.id, 'file', { start: 0, end: SNIFFED_BYTES });
  if (stored.length === 0) await refuse(services, recording, new ApiError('too_large', TRANSCRIPT_TOO_LARGE));
}

/** False for media, and for an upload that is not whole: finishing those is left to the caller. */
export async function finishIfText(
  services: Services,
  recording: RecordingRow,
  { lengths }: FinishRecording,
): Promise<boolean> {
  const { db } = services;
  if (!takesFile(recording)) return false;
  const [upload] = await findTracks(db, recording.id);
  const sizes = [upload?.length, lengths.file, recording.file_size ?? lengths.file];
  if (!upload || sizes.some((size) => size !== upload.stored_bytes)) return false;
  const source = openTrack(services, upload);
  // An upload can be finished while its store is away. Its job then waits, or says what is wrong.
  const head = await source.read(0, SNIFFED_BYTES).catch(() => undefined);
  if (!head || !isTranscriptFile(head, recording.file_name ?? '')) return false;
  if (recording.added_audio) return refuse(services, recording, notAudio());

  const file = await readTranscript(readBlocks(source, { start: 0, end: source.size })).catch((error: unknown) => {
    if (error instanceof ApiError) return refuse(services, recording, error);
    throw error;
  });
  const planned = await planTranscript(db, file);
  await changeTranscript(services, recording, async (tx, current) => {
    if (current.is_sealed) return;
    await storeTranscript(tx, current, planned, { is_sealed: 1, is_text_only: 1, file_digest: null });
    await discardUpload(tx, current);
  });
  await catchUpIndex(db);
  return true;
}
