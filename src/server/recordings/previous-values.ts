import type { UpdateRecording } from '../../protocol/recordings.ts';
import { ApiError } from '../http/errors.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { speakerNameFor } from './visible-names.ts';

function changedElsewhere(what: string): ApiError {
  return new ApiError(
    'edit_conflict',
    `The ${what} changed meanwhile, in another tab or by someone else. Look again first.`,
  );
}

export async function refuseIfChanged(
  tx: Transaction,
  recording: RecordingRow,
  { title, held_at, tags }: NonNullable<UpdateRecording['previous']>,
): Promise<void> {
  if (title !== undefined && title !== recording.title) throw changedElsewhere('title');
  if (held_at !== undefined && Date.parse(held_at) !== recording.held_at) throw changedElsewhere('date');
  if (!tags) return;
  const stored = await tx.selectFrom('tags').select('tag').where('recording_id', '=', recording.id).execute();
  if (stored.length !== tags.length || stored.some(({ tag }) => !tags.includes(tag))) throw changedElsewhere('tags');
}

export async function refuseIfRenamed(
  tx: Transaction,
  recordingId: string,
  speakerId: number,
  name: string,
  userId: string,
): Promise<void> {
  const speaker = await tx
    .selectFrom('speakers')
    .select(speakerNameFor(userId).as('name'))
    .where('recording_id', '=', recordingId)
    .where('id', '=', speakerId)
    .executeTakeFirst();
  if (speaker?.name !== name) throw changedElsewhere('speaker');
}
