import { MAX_SPEAKERS } from '../../protocol/limits.ts';
import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { blend, type Voice } from '../../speech/speakers/voice.ts';
import { ApiError } from '../http/errors.ts';
import { personNamed, prunePeople } from '../people/people.ts';
import { refuseSuggestion } from '../people/suggestions.ts';
import type { Database, RecordingRow, SpeakerRow, Transaction } from '../platform/tables.ts';
import { findVoicedSegments, type NewSegment } from './segments.ts';
import { writeVoiceprint } from './voice-data.ts';

/** A live transcript's speakers. Above the final speakers' ids, since a reopened meeting has both. */
export const PROVISIONAL_IDS = { mic: 2 * MAX_SPEAKERS, system: 2 * MAX_SPEAKERS + 1 };

export function isProvisional(speakerId: number): boolean {
  return Object.values(PROVISIONAL_IDS).includes(speakerId);
}

export function findSpeakers(db: Database, recordingId: string): Promise<SpeakerRow[]> {
  return db.selectFrom('speakers').selectAll().where('recording_id', '=', recordingId).orderBy('id').execute();
}

/** Brings talk times and voiceprints into line with the segments, and gives the speakers' voices by id. */
export async function measureSpeakers(
  tx: Transaction,
  recordingId: string,
  segments: NewSegment[],
): Promise<Map<number, Voice>> {
  const voices = new Map<number, Voice>();
  for (const { id, is_enrolled } of await findSpeakers(tx, recordingId)) {
    const own = segments.filter(({ speaker_id }) => speaker_id === id);
    const phrases = own.flatMap(({ pieces }) => pieces.flatMap((piece) => piece.phrases));
    const voice = phrases.length > 0 ? blend(phrases) : undefined;
    if (voice) voices.set(id, voice);
    await tx
      .updateTable('speakers')
      .set({
        seconds: own.reduce((sum, { start, end }) => sum + end - start, 0),
        voiceprint: is_enrolled && voice ? writeVoiceprint(voice) : null,
      })
      .where('recording_id', '=', recordingId)
      .where('id', '=', id)
      .execute();
  }
  return voices;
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
  await tx
    .updateTable('speakers')
    .set({
      name: name ?? placeholder,
      person_id: person?.id ?? null,
      suggested_name: null,
      is_enrolled: person ? 1 : 0,
    })
    .where('recording_id', '=', recording.id)
    .where('id', '=', speakerId)
    .returning('id')
    .executeTakeFirstOrThrow(() => new ApiError('not_found', 'This meeting has no such speaker.'));
  await measureSpeakers(tx, recording.id, await findVoicedSegments(tx, recording.id));
  await prunePeople(tx, recording.owner_id);
}
