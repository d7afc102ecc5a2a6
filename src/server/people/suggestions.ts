import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { identifySpeakers, type Voice } from '../../speech/index.ts';
import { enqueueJob } from '../platform/jobs.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { isAnyoneAwaited } from './outdated-voiceprints.ts';
import { readVoiceprint } from './voiceprints.ts';

/** Voices and microphones change, so only a person's latest meetings count. */
const MAX_VOICEPRINTS = 20;

interface KnownVoice {
  person_id: string;
  name: string;
  prints: Voice[];
}

async function knownVoices(db: Database, ownerId: string, voiceModel: string): Promise<KnownVoice[]> {
  const rows = await db
    .selectFrom('speakers')
    .innerJoin('people', 'people.id', 'person_id')
    .innerJoin('recordings', 'recordings.id', 'recording_id')
    .select(['people.id as person_id', 'people.name', 'voiceprint'])
    .where('people.owner_id', '=', ownerId)
    .where('binned_at', 'is', null)
    .where('voice_model', '=', voiceModel)
    .where('voiceprint', 'is not', null)
    .$narrowType<{ voiceprint: string }>()
    .orderBy('created_at', 'desc')
    .execute();
  const people = new Map<string, KnownVoice>();
  for (const { person_id, name, voiceprint } of rows) {
    const person = people.get(person_id) ?? { person_id, name, prints: [] };
    if (person.prints.length < MAX_VOICEPRINTS) person.prints.push(readVoiceprint(voiceprint));
    people.set(person_id, person);
  }
  return [...people.values()];
}

/** Names the unnamed speakers whose voices the owner knows. Until it is confirmed, a suggestion teaches nothing. */
export async function suggestNames(
  tx: Transaction,
  recording: RecordingRow,
  voices: Map<number, Voice>,
): Promise<void> {
  const { id: recordingId, owner_id, voice_model } = recording;
  if (!voice_model) return;
  const speakers = await tx.selectFrom('speakers').selectAll().where('recording_id', '=', recordingId).execute();
  const unnamed = [...voices].filter(([id]) =>
    speakers.some((one) => one.id === id && one.name === defaultSpeakerName(id) && one.suggested_name === null),
  );
  if (unnamed.length === 0) return;
  if (await isAnyoneAwaited(tx, voice_model, owner_id)) await enqueueJob(tx, 'suggest-names', recordingId);
  const refused = await tx
    .selectFrom('refused_suggestions')
    .selectAll()
    .where('recording_id', '=', recordingId)
    .execute();
  const absent = (await knownVoices(tx, owner_id, voice_model)).filter(
    ({ person_id }) => ![...speakers, ...refused].some((one) => one.person_id === person_id),
  );
  const matches = identifySpeakers(
    unnamed.map(([, voice]) => voice),
    absent.map(({ prints }) => prints),
    voice_model,
  );
  for (const [index, [id]] of unnamed.entries()) {
    const person = absent[matches[index] ?? -1];
    if (!person) continue;
    await tx
      .updateTable('speakers')
      .set({ suggested_name: person.name, person_id: person.person_id })
      .where('recording_id', '=', recordingId)
      .where('id', '=', id)
      .execute();
  }
}

/** If the speaker's name is a suggestion, it is not made again in this meeting. */
export async function refuseSuggestion(tx: Transaction, recordingId: string, speakerId: number): Promise<void> {
  const suggestion = tx
    .selectFrom('speakers')
    .select(['recording_id', 'person_id'])
    .where('recording_id', '=', recordingId)
    .where('id', '=', speakerId)
    .where('suggested_name', 'is not', null)
    .where('person_id', 'is not', null);
  await tx
    .insertInto('refused_suggestions')
    .columns(['recording_id', 'person_id'])
    .expression(suggestion)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
