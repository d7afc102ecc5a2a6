import { MAX_FILE_BYTES, MAX_RECORDING_SECONDS, PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import type { Track } from '../../protocol/recordings.ts';
import { ApiError } from '../http/errors.ts';
import type { RecordingRow } from '../platform/tables.ts';

export function checkFileSize(bytes: number): void {
  if (bytes === 0) throw new ApiError('empty_file', 'The file is empty.');
  if (bytes > MAX_FILE_BYTES) {
    throw new ApiError('too_large', `The file is over the limit of ${MAX_FILE_BYTES / 1024 ** 3} GiB.`);
  }
}

/** Refuses a position in a track that no recording can have. */
export function checkPosition(track: Track, bytes: number): void {
  if (track === 'file') {
    if (bytes > 0) checkFileSize(bytes);
  } else if (bytes > MAX_RECORDING_SECONDS * PCM_BYTES_PER_SECOND) {
    throw new ApiError('too_large', `That is past the limit of ${MAX_RECORDING_SECONDS / 3600} hours for a recording.`);
  } else if (bytes % 2 !== 0) {
    throw new ApiError('invalid_request', 'A sample has two bytes, so offsets and lengths in a live track are even.');
  }
}

/** A recording is one file, or live tracks; never both. */
export function checkSource({ source }: RecordingRow, track: Track): 'file' | 'live' {
  const wanted = track === 'file' ? 'file' : 'live';
  if (source && source !== wanted)
    throw new ApiError('conflict', `This is a ${source} recording: it has no ${track} track.`);
  return wanted;
}

/** Generous, since a backlog may come in any order. Without it, one wrong offset adds hours of silence for good. */
const MAX_AHEAD_HOURS = 2;

export function checkPlausibleOffset({ duration, created_at }: RecordingRow, offset: number): void {
  const reached = Math.max(duration ?? 0, (Date.now() - created_at) / 1000);
  if (offset / PCM_BYTES_PER_SECOND > reached + MAX_AHEAD_HOURS * 3600) {
    throw new ApiError('invalid_request', `That offset is more than ${MAX_AHEAD_HOURS} hours ahead of the recording.`);
  }
}
