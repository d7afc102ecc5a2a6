import type { NewSpeaker } from '../../protocol/corrections.ts';
import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { ApiError } from '../http/errors.ts';
import { personNamed } from '../people/people.ts';
import type { RecordingRow, SpeakerRow, Transaction } from '../platform/tables.ts';
import { visibleName } from '../recordings/visible-names.ts';
import { isProvisional, nameSpeaker } from '../transcripts/speakers.ts';
import { editConflict } from './rewrite.ts';

export async function addSpeaker(
  tx: Transaction,
  recording: RecordingRow,
  { id, name, restore }: NewSpeaker,
  userId: string,
): Promise<void> {
  if (isProvisional(id)) throw new ApiError('invalid_request', `Speaker id ${id} is kept for live transcripts.`);
  const isPerson = restore?.is_person && userId === recording.owner_id;
  const person = isPerson ? await personNamed(tx, recording.owner_id, name) : null;
  await tx
    .insertInto('speakers')
    .values({
      recording_id: recording.id,
      id,
      ...(restore?.is_suggested ? { name: defaultSpeakerName(id), suggested_name: name } : { name }),
      person_id: person?.id ?? null,
      is_enrolled: person && restore?.is_enrolled ? 1 : 0,
    })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirstOrThrow(editConflict);
  if (!restore) await nameSpeaker(tx, recording, id, name, userId);
}

/** Removes a speaker who has no segments, and gives what brings them back. Only the owner learns of their people. */
export async function dropSpeaker(tx: Transaction, speaker: SpeakerRow, isOwner: boolean): Promise<NewSpeaker> {
  const { recording_id, id } = speaker;
  const { name, is_suggested } = visibleName(speaker, isOwner);
  await tx.deleteFrom('speakers').where('recording_id', '=', recording_id).where('id', '=', id).execute();
  const restore = {
    is_person: isOwner && speaker.person_id !== null,
    is_suggested,
    is_enrolled: isOwner && speaker.is_enrolled === 1,
  };
  return { id, name, restore };
}
