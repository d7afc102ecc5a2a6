// Whether a meeting asks how many people spoke. Once a user has answered, in any way, it never asks again.
import { MAX_SPEAKERS } from '../../protocol/limits.ts';
import { ApiError } from '../http/errors.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { requireReady } from '../recordings/queries.ts';
import { findSpeakers } from './speakers.ts';

type Doubt = RecordingRow['count_doubt'];

/** The columns that change when a user gives the count, or with null takes it back. */
export function statedCount(speakers: number | null): { stated_speakers: number | null; count_doubt?: Doubt } {
  return speakers === null ? { stated_speakers: null } : { stated_speakers: speakers, count_doubt: 'settled' };
}

/** The meeting's `count_doubt` after its speakers have been grouped. */
export function doubtAfterGrouping(before: Doubt, isDoubtful: boolean): Doubt {
  if (before === 'settled') return before;
  return isDoubtful ? 'open' : null;
}

/** States the count that the meeting has already, and leaves its transcript alone. */
export async function confirmCount(tx: Transaction, recording: RecordingRow, speakers: number): Promise<void> {
  requireReady(recording);
  const { length } = await findSpeakers(tx, recording.id);
  if (length !== speakers) {
    throw new ApiError(
      'edit_conflict',
      `The number of speakers is now ${length}, not ${speakers}. Regroup to change it.`,
    );
  }
  const columns = statedCount(Math.min(speakers, MAX_SPEAKERS));
  await tx.updateTable('recordings').set(columns).where('id', '=', recording.id).execute();
}
