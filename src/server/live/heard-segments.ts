import { hasTranscript } from '../../protocol/has-transcript.ts';
import type { HeardSegment } from '../../speech/index.ts';
import { findUser } from '../accounts/users.ts';
import { findTerms, mendTexts } from '../glossary/glossary.ts';
import { inBatches } from '../platform/database.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { PROVISIONAL_IDS } from '../transcripts/speakers.ts';

const PROVISIONAL = Object.values(PROVISIONAL_IDS);

/** Removes the live transcript. A meeting that was reopened keeps its final one, with its names and corrections. */
export async function clearHeard(tx: Transaction, recordingId: string): Promise<void> {
  await tx
    .deleteFrom('segments')
    .where('recording_id', '=', recordingId)
    .where('speaker_id', 'in', PROVISIONAL)
    .execute();
}

async function pastFinalTranscript(
  tx: Transaction,
  recording: RecordingRow,
  heard: HeardSegment[],
): Promise<HeardSegment[]> {
  if (!hasTranscript(recording)) return heard;
  const { end } = await tx
    .selectFrom('segments')
    .select(({ fn }) => fn.max<number | null>('end').as('end'))
    .where('recording_id', '=', recording.id)
    .where('speaker_id', 'not in', PROVISIONAL)
    .executeTakeFirstOrThrow();
  return recording.status === 'recording' ? heard.filter(({ start }) => start >= (end ?? 0)) : [];
}

/** Adds to the live transcript. Until the meeting ends, each track stands for one speaker. */
export async function addHeard(tx: Transaction, recording: RecordingRow, all: HeardSegment[]): Promise<void> {
  const heard = await pastFinalTranscript(tx, recording, all);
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
  const segments = mendTexts(await findTerms(tx, recording.owner_id), heard).map(({ track, ...segment }) => ({
    ...segment,
    recording_id,
    speaker_id: PROVISIONAL_IDS[track],
  }));
  for (const batch of inBatches(segments)) await tx.insertInto('segments').values(batch).execute();
}
