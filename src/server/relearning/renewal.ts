// A meeting's new voices are worked out first, so that the transaction only stores them.

import { type AttributedUtterance, averageVoices, type Phrase } from '../../speech/index.ts';
import { writeVoiceprint } from '../people/voiceprints.ts';
import { inBatches } from '../platform/database.ts';
import { betweenSlices } from '../platform/pace.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { findVoicedSegments, SEGMENTS_A_STATEMENT } from '../transcripts/segments.ts';
import { writeUtterances } from '../transcripts/voice-data.ts';
import { phraseFinder, withNewPhrases } from './placing.ts';

export interface Renewal {
  voices: { segment_id: number; data: string }[];
  /** For every speaker who was heard, since any of them may be named before this is stored. */
  voiceprints: Map<number, string>;
}

/** It holds for as long as the meeting's revision does. A segment that has no voices gets none. */
export async function planRenewal(db: Database, recordingId: string, heard: AttributedUtterance[]): Promise<Renewal> {
  const phrasesIn = phraseFinder(heard);
  const renewal: Renewal = { voices: [], voiceprints: new Map() };
  const bySpeaker = new Map<number, Phrase[]>();
  for (const batch of inBatches(await findVoicedSegments(db, recordingId), SEGMENTS_A_STATEMENT)) {
    for (const { id, speaker_id, utterances, text } of batch) {
      const renewed = withNewPhrases({ utterances, text }, phrasesIn);
      const data = writeUtterances(renewed);
      if (!data) continue;
      renewal.voices.push({ segment_id: id, data });
      const phrases = bySpeaker.get(speaker_id) ?? [];
      phrases.push(...renewed.flatMap((utterance) => utterance.phrases));
      bySpeaker.set(speaker_id, phrases);
    }
    await betweenSlices(db);
  }
  for (const [id, phrases] of bySpeaker) renewal.voiceprints.set(id, writeVoiceprint(averageVoices(phrases)));
  return renewal;
}

/** Changes nothing that a reader of the meeting sees, so the revision stays. */
export async function storeRenewal(
  tx: Transaction,
  recordingId: string,
  voice_model: string,
  { voices, voiceprints }: Renewal,
): Promise<void> {
  const segments = tx.selectFrom('segments').select('id').where('recording_id', '=', recordingId);
  await tx.deleteFrom('segment_voices').where('segment_id', 'in', segments).execute();
  for (const batch of inBatches(voices, SEGMENTS_A_STATEMENT)) {
    await tx.insertInto('segment_voices').values(batch).execute();
  }
  const speakers = tx.updateTable('speakers').where('recording_id', '=', recordingId);
  await speakers.set({ voiceprint: null }).execute();
  for (const [id, voiceprint] of voiceprints) {
    await speakers.set({ voiceprint }).where('id', '=', id).where('is_enrolled', '=', 1).execute();
  }
  await tx.updateTable('recordings').set({ voice_model }).where('id', '=', recordingId).execute();
}
