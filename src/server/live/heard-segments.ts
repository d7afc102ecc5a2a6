import type { HeardSegment } from '../../speech/types.ts';
import { findUser } from '../accounts/users.ts';
import { inBatches } from '../platform/database.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { PROVISIONAL_IDS } from '../transcripts/speakers.ts';

/** Removes the live transcript or, if the meeting was reopened, the final one but for its corrections. */
export async function clearHeard(tx: Database, recordingId: string): Promise<void> {
  await tx
    .deleteFrom('segments')
    .where('recording_id', '=', recordingId)
    .where('is_corrected', '=', 0)
    .where('is_reassigned', '=', 0)
    .execute();
}

/** Adds to the live transcript. Until the meeting ends, each track stands for one speaker. */
export async function addHeard(tx: Database, recording: RecordingRow, heard: HeardSegment[]): Promise<void> {
  const atMicrophone = recording.shared_microphone ? 'Room' : (await findUser(tx, recording.owner_id)).username;
  for (const track of new Set(heard.map((segment) => segment.track))) {
    const name = track === 'mic' ? atMicrophone : 'Others';
    await tx
      .insertInto('speakers')
      .values({ recording_id: recording.id, id: PROVISIONAL_IDS[track], name })
      .onConflict((conflict) => conflict.columns(['recording_id', 'id']).doUpdateSet({ name }))
      .execute();
  }
  const recording_id = recording.id;
  const segments = heard.map(({ track, ...segment }) => ({
    ...segment,
    recording_id,
    speaker_id: PROVISIONAL_IDS[track],
  }));
  for (const batch of inBatches(segments)) await tx.insertInto('segments').values(batch).execute();
}
