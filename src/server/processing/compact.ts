import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import { errorCode } from '../../system-errors.ts';
import { type OpusCopy, storeOpusCopies, withoutOldCopies } from '../audio/audio-copy.ts';
import { mixSamples, readSideBySide } from '../audio/pcm.ts';
import { discardUpload, findTracks, longestOf, openTrack } from '../audio/tracks.ts';
import { DamagedAudio } from '../platform/encrypted-blobs.ts';
import { completeJob, enqueueJob, type Job } from '../platform/jobs.ts';
import type { RecordingRow, TrackRow, Transaction } from '../platform/tables.ts';
import { findRecording, reloadRecording } from '../recordings/queries.ts';
import { AT_REST } from '../recordings/states.ts';
import type { Services } from '../services.ts';
import { removeCheckpoints } from './checkpoints.ts';

const STEP_BYTES = 16 * PCM_BYTES_PER_SECOND;
/** After this many, a meeting with a damaged or missing piece is left as it is. */
export const MAX_ATTEMPTS = 3;

/** A copy of each track, and then of their mix if there are several. Each piece is read once. */
async function encode(
  services: Services,
  job: Job,
  recording: RecordingRow,
  tracks: TrackRow[],
  signal: AbortSignal,
): Promise<OpusCopy[]> {
  const size = longestOf(tracks);
  const sources = tracks.map((track) => openTrack(services, track, size));
  const hasMix = tracks.length > 1;
  async function* steps(): AsyncGenerator<Int16Array[]> {
    for (let offset = 0; offset < size; offset += STEP_BYTES) {
      const runs = await readSideBySide(sources, offset, STEP_BYTES);
      yield hasMix ? [...runs, mixSamples(runs)] : runs;
    }
  }
  const folder = await withoutOldCopies(services, job, recording);
  return storeOpusCopies(services, recording, folder, steps(), tracks.length + (hasMix ? 1 : 0), signal);
}

async function replaceSamples(
  tx: Transaction,
  recording: RecordingRow,
  tracks: TrackRow[],
  copies: OpusCopy[],
): Promise<void> {
  for (const [index, { track }] of tracks.entries()) {
    await tx
      .updateTable('tracks')
      .set({ ...copies[index]?.columns })
      .where('recording_id', '=', recording.id)
      .where('track', '=', track)
      .execute();
  }
  await tx
    .updateTable('recordings')
    .set({ ...copies.at(-1)?.columns })
    .where('id', '=', recording.id)
    .execute();
  await removeCheckpoints(tx, recording.id);
  await discardUpload(tx, recording);
}

/** Does nothing unless the meeting is sealed, and still kept as samples. */
export async function queueCompaction(tx: Transaction, recording: RecordingRow): Promise<void> {
  const { id, source, is_sealed, audio_key, is_text_only } = recording;
  if (source === 'live' && is_sealed && !audio_key && !is_text_only) await enqueueJob(tx, 'compact-live', id);
}

/** The `compact-live` job: replaces a sealed meeting's samples with Opus, each track apart and their mix to play. */
export async function compactLive(services: Services, job: Job, signal: AbortSignal): Promise<void> {
  const { db, log, changes } = services;
  const recording = await findRecording(db, job.subject);
  if (!recording?.is_sealed || recording.audio_key) return completeJob(db, job);

  try {
    const tracks = await findTracks(db, recording.id);
    const copies = await encode(services, job, recording, tracks, signal);
    await completeJob(db, job, async (tx) => {
      // It may have been retried meanwhile, or be getting a better transcript. That asks for this job again.
      const { status, is_improving, binned_at } = await reloadRecording(tx, recording);
      const isBeingImproved = is_improving === 1 && binned_at === null;
      if (AT_REST.includes(status) && !isBeingImproved) await replaceSamples(tx, recording, tracks, copies);
    });
  } catch (error) {
    const isUnreadable = error instanceof DamagedAudio || errorCode(error) === 'ENOENT';
    if (!isUnreadable || recording.copy_attempts + 1 < MAX_ATTEMPTS) throw error;
    log.error({ err: error, recording: recording.id }, 'A meeting has damaged audio, and stays uncompressed');
    await completeJob(db, job);
  }
  changes.announce(recording);
}
