import { sql } from 'kysely';
import { MAX_SPEAKERS } from '../../protocol/limits.ts';
import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { averageVoices } from '../../speech/index.ts';
import { ApiError } from '../http/errors.ts';
import { personNamed, prunePeople } from '../people/people.ts';
import { refuseSuggestion } from '../people/suggestions.ts';
import { writeVoiceprint } from '../people/voiceprints.ts';
import type { Database, RecordingRow, SpeakerRow, Transaction } from '../platform/tables.ts';
import type { OverlapTalk } from './overlaps.ts';
import { findPhrases } from './segments.ts';

/** A live transcript's speakers. Above the final speakers' ids, since a reopened meeting has both. */
export const PROVISIONAL_IDS = { mic: 2 * MAX_SPEAKERS, system: 2 * MAX_SPEAKERS + 1 };

export function isProvisional(speakerId: number): boolean {
  return Object.values(PROVISIONAL_IDS).includes(speakerId);
}

export function findSpeakers(db: Database, recordingId: string): Promise<SpeakerRow[]> {
  return db.selectFrom('speakers').selectAll().where('recording_id', '=', recordingId).orderBy('id').execute();
}

export interface Talk {
  speaker_id: number;
  seconds: number;
  segments: number;
}

/** For each speaker who says anything. */
export function countTalk(db: Database, recordingId: string): Promise<Talk[]> {
  return db
    .selectFrom('segments')
    .select(({ fn }) => [
      'speaker_id',
      sql<number>`sum("end" - start)`.as('seconds'),
      fn.countAll<number>().as('segments'),
    ])
    .where('recording_id', '=', recordingId)
    .groupBy('speaker_id')
    .execute();
}

export async function storeTalkTimes(
  tx: Transaction,
  recordingId: string,
  talk: Talk[],
  overlapTalk: OverlapTalk,
): Promise<void> {
  for (const { speaker_id, seconds } of talk) {
    await tx
      .updateTable('speakers')
      .set({ seconds: seconds + (overlapTalk.get(speaker_id) ?? 0) })
      .where('recording_id', '=', recordingId)
      .where('id', '=', speaker_id)
      .execute();
  }
}

/** Brings a speaker's voiceprint into line with their segments. Only one who is enrolled has any. */
export async function renewVoiceprint(tx: Transaction, { recording_id, id, is_enrolled }: SpeakerRow): Promise<void> {
  const phrases = is_enrolled ? await findPhrases(tx, recording_id, id) : [];
  await tx
    .updateTable('speakers')
    .set({ voiceprint: phrases.length > 0 ? writeVoiceprint(averageVoices(phrases)) : null })
    .where('recording_id', '=', recording_id)
    .where('id', '=', id)
    .execute();
}

/** Makes the speaker one of the owner's people, known by this voice. With no name, they are nobody again. */
export async function nameSpeaker(
  tx: Transaction,
  recording: RecordingRow,
  speakerId: number,
  name: string | null,
  userId: string,
): Promise<void> {
  const isOwner = userId === recording.owner_id;
  if (name === null && isOwner) await refuseSuggestion(tx, recording.id, speakerId);
  const placeholder = defaultSpeakerName(speakerId);
  // "Speaker 2" typed for the third speaker is a label for this meeting, not a person to look for in others.
  const isLabel = name === null || /^Speaker \d+$/.test(name) || isProvisional(speakerId);
  // People and their voices are the owner's alone, so an editor's name is a label too.
  const person = isLabel || !isOwner ? null : await personNamed(tx, recording.owner_id, name);
  const speaker = await tx
    .updateTable('speakers')
    .set({
      name: name ?? placeholder,
      person_id: person?.id ?? null,
      suggested_name: null,
      is_enrolled: person ? 1 : 0,
    })
    .where('recording_id', '=', recording.id)
    .where('id', '=', speakerId)
    .returningAll()
    .executeTakeFirstOrThrow(() => new ApiError('not_found', 'This meeting has no such speaker.'));
  await renewVoiceprint(tx, speaker);
  await prunePeople(tx, recording.owner_id);
}
