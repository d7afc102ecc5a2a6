import { ABANDONED_AFTER_SECONDS, PCM_BYTES_PER_SECOND, SEALED_AFTER_DAYS } from '../../protocol/limits.ts';
import { type FinishRecording, type MissingRange, type Track, trackSchema } from '../../protocol/recordings.ts';
import { gapsIn } from '../audio/ranges.ts';
import { checkPosition, checkSource } from '../audio/track-limits.ts';
import { findPieces, findTracks, longestOf } from '../audio/tracks.ts';
import { ApiError } from '../http/errors.ts';
import { cancelJobs } from '../platform/jobs.ts';
import type { RecordingRow, TrackRow, Transaction } from '../platform/tables.ts';
import { queueForProcessing, queuePacking } from '../processing/queue.ts';
import { changeRecording } from '../recordings/change.ts';
import type { Services } from '../services.ts';

const GAPS_WARNING = 'Part of this recording never reached the server, so some sound is missing.';
const NEVER_STOPPED = 'This recording was never stopped, so the server finished it.';
const ABANDONED_WARNING = `${NEVER_STOPPED} Audio that comes late is still added, for ${SEALED_AFTER_DAYS} days.`;
const SEALED_WARNING = `${NEVER_STOPPED} Audio that a device still holds can be kept as a new meeting.`;

interface FinalTrack {
  track: Track;
  length: number;
  /** Whether the client said that this is all of it. */
  isStated: boolean;
  missing: MissingRange[];
}

async function settleTrack(
  tx: Transaction,
  recording: RecordingRow,
  track: Track,
  stored: TrackRow | undefined,
  { lengths, starts, allow_gaps }: FinishRecording,
): Promise<FinalTrack> {
  const stated = lengths[track];
  const length = Math.max(stated ?? 0, stored?.length ?? 0);
  checkSource(recording, track);
  checkPosition(track, length);
  const expected = recording.is_sealed ? (stored?.length ?? 0) : recording.file_size;
  if (stated !== undefined && expected !== null && stated !== expected) {
    throw new ApiError('conflict', `The ${track} track was said to have ${expected} bytes, not ${stated}.`);
  }
  const isStated = stated === length;
  if (!isStated && (!allow_gaps || track === 'file')) {
    throw new ApiError(
      'conflict',
      `The ${track} track has ${length} bytes, and lengths must say so. None are dropped.`,
    );
  }

  const pieces = await findPieces(tx, recording.id, track);
  // Nobody has said where an unstated track begins, so it may have begun late.
  const start = track === 'file' ? 0 : (starts?.[track] ?? (isStated ? 0 : (pieces[0]?.start ?? 0)));
  return { track, length, isStated, missing: gapsIn({ start, end: length }, pieces).map((gap) => ({ track, ...gap })) };
}

/** Repeatable: a client that missed the answer may ask again. */
export function finishUpload(services: Services, recording: RecordingRow, finish: FinishRecording): Promise<void> {
  return changeRecording(services, recording, (tx, current) => storeFinish(tx, current, finish));
}

export async function storeFinish(tx: Transaction, recording: RecordingRow, finish: FinishRecording): Promise<void> {
  // A recorder that comes back after the meeting was sealed would take a refusal as a reason to ask for ever.
  if (recording.is_sealed && recording.source === 'live' && finish.allow_gaps) return;
  const stored = await findTracks(tx, recording.id);
  const tracks: FinalTrack[] = [];
  for (const track of trackSchema.options) {
    const row = stored.find((candidate) => candidate.track === track);
    if (row || finish.lengths[track]) tracks.push(await settleTrack(tx, recording, track, row, finish));
  }
  if (recording.is_sealed) return;

  const missing = tracks.flatMap((track) => track.missing);
  if (missing.length > 0 && !finish.allow_gaps) {
    throw new ApiError('upload_incomplete', 'Some ranges have not arrived yet.', { fields: { missing } });
  }
  if (stored.length === 0) {
    throw new ApiError('empty_file', finish.lengths.file === 0 ? 'The file is empty.' : 'No audio has arrived.');
  }
  for (const { track, length } of tracks) {
    await tx
      .updateTable('tracks')
      .set({ length })
      .where('recording_id', '=', recording.id)
      .where('track', '=', track)
      .execute();
  }

  const warning = missing.length > 0 ? GAPS_WARNING : null;
  if (recording.added_audio) return queuePacking(tx, recording, { warning });

  // A live recording with something missing or unstated stays open to audio that comes late.
  const isLive = recording.source === 'live';
  const isWhole = missing.length === 0 && tracks.every(({ isStated }) => isStated);
  // An import is no longer one to clear away.
  if (!isLive) await cancelJobs(tx, recording.id);
  await queueForProcessing(tx, recording, {
    is_sealed: isWhole || !isLive ? 1 : 0,
    warning,
    duration: isLive ? longestOf(tracks) / PCM_BYTES_PER_SECOND : null,
  });
}

export function isAbandoned(recording: RecordingRow, tracks: TrackRow[]): boolean {
  const quietSince = Math.max(...tracks.map(({ last_piece_at }) => last_piece_at));
  return recording.status === 'recording' && Date.now() - quietSince >= ABANDONED_AFTER_SECONDS * 1000;
}

/** Finishes a live recording whose client has gone quiet. It stays open to late audio. */
export async function finishIfAbandoned(tx: Transaction, recording: RecordingRow, tracks: TrackRow[]): Promise<void> {
  if (isAbandoned(recording, tracks)) await queueForProcessing(tx, recording, { warning: ABANDONED_WARNING });
}

/** The columns of a meeting that the server seals. Its warning may no longer promise that late audio is added. */
export function asSealed({ warning }: RecordingRow): Pick<RecordingRow, 'is_sealed' | 'warning'> {
  return { is_sealed: 1, warning: warning?.startsWith(NEVER_STOPPED) ? SEALED_WARNING : warning };
}

/** For audio that fills a hole in a finished recording, which stays finished. */
export async function reviseFinished(tx: Transaction, recording: RecordingRow): Promise<void> {
  const isWhole = (await findTracks(tx, recording.id)).every(({ stored_bytes, length }) => stored_bytes === length);
  const warning = isWhole && recording.warning === GAPS_WARNING ? null : recording.warning;
  await queueForProcessing(tx, recording, { warning });
}
