import { isDeepStrictEqual } from 'node:util';
import { locateWords } from '../../protocol/words.ts';
import type { AttributedUtterance, Regrouper } from '../../speech/index.ts';
import { ApiError } from '../http/errors.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { changeTranscript } from '../recordings/change.ts';
import { requireReady } from '../recordings/queries.ts';
import { catchUpIndex } from '../search-index/backlog.ts';
import type { Services } from '../services.ts';
import { findOverlaps } from '../transcripts/overlaps.ts';
import { findVoicedSegments, type VoicedSegment } from '../transcripts/segments.ts';
import { doubtAfterGrouping, statedCount } from '../transcripts/speaker-count.ts';
import { findSpeakers } from '../transcripts/speakers.ts';
import { isCorrected, planReplacement, type Replacement, replaceTranscript } from '../transcripts/store.ts';
import { locateUtterances } from '../transcripts/voice-data.ts';
import { readWords } from '../transcripts/word-data.ts';

const MAX_REGROUP_MS = 55_000;

/** Shares a segment's text and words out among the utterances that it was joined from. */
function attributedUtterances(segment: VoicedSegment): AttributedUtterance[] {
  const { utterances, text, speaker_id: speakerId } = segment;
  if (isCorrected(segment)) return utterances.map((utterance) => ({ ...utterance, text: '', speakerId }));
  const words = readWords(segment);
  const [utteranceRanges, wordRanges] = [locateUtterances(utterances, text), locateWords(text, words ?? [])];
  const wordsBefore = (character: number): number => wordRanges.filter(({ from }) => from < character).length;
  return utterances.map((utterance, index) => {
    const { from, to } = utteranceRanges[index] ?? { from: 0, to: 0 };
    const own = words?.slice(wordsBefore(from), wordsBefore(to));
    return { ...utterance, text: text.slice(from, to), words: own, speakerId };
  });
}

function countSpeakers(segments: VoicedSegment[]): number {
  return new Set(segments.map(({ speaker_id }) => speaker_id)).size;
}

/** Shares the words out among `speakers` people, or as many as are counted, without recognising them again. */
export async function regroupRecording(
  services: Services,
  regrouper: Regrouper,
  recording: RecordingRow,
  speakers: number | null,
): Promise<void> {
  requireReady(recording);
  const segments = await findVoicedSegments(services.db, recording.id);
  const movable = segments.filter(({ utterances, is_reassigned }) => utterances.length > 0 && !is_reassigned);
  if (movable.length === 0) {
    throw new ApiError('conflict', 'This meeting has no stored voices to regroup. Transcribe it again instead.');
  }
  // Speakers who were set by hand alone, or whose voice was forgotten, stay and are part of the count.
  const staying = countSpeakers(segments) - countSpeakers(movable);
  const grouped = await regrouper.regroup(
    {
      utterances: movable.flatMap(attributedUtterances),
      speakers: speakers === null ? undefined : Math.max(1, speakers - staying),
      voiceModel: recording.voice_model ?? '',
      knownOverlaps: await findOverlaps(services.db, recording.id),
      isMicrophoneShared: recording.shared_microphone === 1,
    },
    AbortSignal.timeout(MAX_REGROUP_MS),
  );

  const planWith = (db: Database): Promise<Replacement> =>
    planReplacement(db, recording, { ...grouped, isRegrouping: true });
  const planned = await planWith(services.db);
  await changeTranscript(services, recording, async (tx, current) => {
    requireReady(current);
    if (current.revision !== recording.revision || current.voice_model !== recording.voice_model) {
      throw new ApiError('conflict', 'The transcript was changed meanwhile. Try again.');
    }
    // "Count them for me" is an answer too, to somebody who was asked.
    const count_doubt =
      current.count_doubt === 'open' ? 'settled' : doubtAfterGrouping(current.count_doubt, grouped.isCountDoubtful);
    await tx
      .updateTable('recordings')
      .set({ count_doubt, ...statedCount(speakers) })
      .where('id', '=', current.id)
      .execute();
    // Naming a speaker does not raise the revision.
    const isRenamed = !isDeepStrictEqual(await findSpeakers(tx, current.id), planned.earlierSpeakers);
    await replaceTranscript(tx, current, isRenamed ? await planWith(tx) : planned);
  });
  await catchUpIndex(services.db);
}
