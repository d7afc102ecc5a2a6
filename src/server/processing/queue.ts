import type { Reprocess } from '../../protocol/recordings.ts';
import { ApiError } from '../http/errors.ts';
import { enqueueJob } from '../platform/jobs.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { changeRecording } from '../recordings/change.ts';
import { requireReady } from '../recordings/queries.ts';
import { NO_ERROR, type RecordingColumns, transition } from '../recordings/states.ts';
import type { Services } from '../services.ts';
import { statedCount } from '../transcripts/speaker-count.ts';
import { stopImproving } from './improving.ts';

/** Its samples are still there, for the live job to follow. */
function isFollowed({ source, audio_key }: RecordingRow): boolean {
  return source === 'live' && !audio_key;
}

export async function queueForProcessing(
  tx: Transaction,
  recording: RecordingRow,
  alongside: RecordingColumns = {},
): Promise<void> {
  const { id } = recording;
  await stopImproving(tx, recording);
  const event = isFollowed(recording) ? 'live_audio_ended' : 'queued';
  await transition(tx, recording, event, { ...NO_ERROR, progress: null, ...alongside });
  await enqueueJob(tx, isFollowed(recording) ? 'transcribe-live' : 'transcribe', id);
}

/** For an upload that needs no transcribing, since its meeting has a transcript. */
export async function queuePacking(
  tx: Transaction,
  { id }: RecordingRow,
  alongside: RecordingColumns = {},
): Promise<void> {
  await tx
    .updateTable('recordings')
    .set({ added_audio: 'packing', is_text_only: 1, is_sealed: 1, ...NO_ERROR, ...alongside })
    .where('id', '=', id)
    .execute();
  await enqueueJob(tx, 'pack-audio', id);
}

export function retryRecording(services: Services, recording: RecordingRow): Promise<void> {
  return changeRecording(services, recording, (tx, current) => {
    if (current.added_audio === 'failed') return queuePacking(tx, current);
    if (current.status !== 'failed') throw new ApiError('conflict', 'Only a meeting that failed can be retried.');
    if (!current.source) throw new ApiError('conflict', 'There is no audio to process.');
    return queueForProcessing(tx, current);
  });
}

/** What is left out stays as it was last stated. */
export function reprocessRecording(
  services: Services,
  recording: RecordingRow,
  { speakers, language }: Reprocess,
): Promise<void> {
  return changeRecording(services, recording, (tx, current) => {
    requireReady(current);
    if (current.is_text_only) throw new ApiError('conflict', 'This meeting has no audio to transcribe.');
    if (current.is_sealed && !current.audio_key && !current.is_improving) {
      throw new ApiError('not_ready', "This meeting's audio is still being packed. Try again in a few minutes.");
    }
    return queueForProcessing(tx, current, {
      ...(speakers !== undefined && statedCount(speakers)),
      stated_language: language,
      // This tells the live job to use no stand-in.
      is_improving: isFollowed(current) ? 1 : 0,
    });
  });
}
