import type { SpeechModels, Transcription } from '../../speech/index.ts';
import { findTerms, mendTexts } from '../glossary/glossary.ts';
import { queueNotes } from '../notes/jobs.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { NO_ERROR, transition } from '../recordings/states.ts';
import { findCorrectedStretches } from '../transcripts/queries.ts';
import { doubtAfterGrouping } from '../transcripts/speaker-count.ts';
import { type Grouped, planReplacement, replaceTranscript } from '../transcripts/store.ts';
import { cutAt } from './stretches.ts';

/** Makes the meeting ready, with this transcript. */
export async function storeTranscription(
  tx: Transaction,
  { id, voice_model, model, source, duration, count_doubt }: RecordingRow,
  result: Transcription & Grouped,
  { recogniser, voice }: SpeechModels,
): Promise<void> {
  if (voice_model !== voice.id) {
    // Corrected segments stay, but what another model made of their voices means nothing to this one.
    const segments = tx.selectFrom('segments').select('id').where('recording_id', '=', id);
    await tx.deleteFrom('segment_voices').where('segment_id', 'in', segments).execute();
  }
  const recording = await transition(tx, { id }, 'transcribed', {
    ...NO_ERROR,
    // An Opus copy that is read again is a few milliseconds off.
    duration: model || source === 'live' ? duration : result.transcript.duration,
    model: recogniser.name,
    language: result.transcript.language ?? null,
    is_other_language: result.isOtherLanguage ? 1 : 0,
    is_improving: 0,
    is_transcript_imported: 0,
    transcript_warning: null,
    voice_model: voice.id,
    count_doubt: doubtAfterGrouping(count_doubt, result.isCountDoubtful),
  });
  // Corrected segments stay in place of the utterances that lie in them, so none may lie partly in one.
  const fitted = cutAt(await findCorrectedStretches(tx, id), result.utterances);
  const utterances = mendTexts(await findTerms(tx, recording.owner_id), fitted);
  const asHeard = { ...recording, duration: result.transcript.duration };
  await replaceTranscript(tx, recording, await planReplacement(tx, asHeard, { ...result, utterances }));
  await queueNotes(tx, recording);
}
