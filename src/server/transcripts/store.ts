import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import {
  type AttributedUtterance,
  averageVoices,
  joinIntoSegments,
  type Overlap,
  type Voice,
} from '../../speech/index.ts';
import { findUser } from '../accounts/users.ts';
import { personNamed, prunePeople } from '../people/people.ts';
import { suggestNames } from '../people/suggestions.ts';
import { writeVoiceprint } from '../people/voiceprints.ts';
import { betweenSlices } from '../platform/pace.ts';
import type { Database, RecordingRow, SpeakerRow, Transaction } from '../platform/tables.ts';
import { raiseRevision } from '../recordings/change.ts';
import { findMainSpeakers, findSuccession, segmentFinder } from './carry-over.ts';
import { countOverlapTalk, findOverlaps, type OverlapTalk, renewOverlaps, storeOverlaps } from './overlaps.ts';
import { planChanges, type SegmentChanges, storeChanges } from './segment-changes.ts';
import { findVoicedSegments, type NewSegment, type VoicedSegment } from './segments.ts';
import { countTalk, findSpeakers, isProvisional, storeTalkTimes } from './speakers.ts';
import { withoutText } from './voice-data.ts';
import { writeWords } from './word-data.ts';

export interface Grouped {
  utterances: AttributedUtterance[];
  /** When left out, the meeting's overlaps stay as they are. */
  overlaps?: Overlap[];
  /** The speaker who is the recording's user, if that is known. */
  userSpeakerId?: number | null;
  /** The utterances come from the transcript's own segments. Those of segments that stay whole have no text. */
  isRegrouping?: boolean;
}

/** Earlier speakers who have become nobody are labelled from here, apart from the new ones. */
const FIRST_LEFTOVER_LABEL = 1000;

/** Joins utterances into segments, but never across a segment that is kept. */
function joinAround(utterances: AttributedUtterance[], kept: VoicedSegment[], duration: number): NewSegment[] {
  const barriers = kept.map(({ start, end }) => ({ start, end, text: '', phrases: [], track: null, speakerId: -1 }));
  const inOrder = [...utterances, ...barriers].sort((a, b) => a.start - b.start);
  return joinIntoSegments(inOrder, duration)
    .filter(({ speakerId }) => speakerId >= 0)
    .map(({ speakerId, utterances: own, ...segment }) => ({
      ...segment,
      words: writeWords(segment),
      speaker_id: speakerId,
      track: own[0]?.track,
      utterances: own.map(withoutText),
    }));
}

/** The new segments, with the kept ones among them, and the earlier speaker whose name each label takes. */
function plan(
  { utterances, isRegrouping }: Grouped,
  earlier: { segments: VoicedSegment[]; kept: VoicedSegment[]; named: SpeakerRow[] },
  duration: number,
): { segments: NewSegment[]; namesakeOf(label: number, newId: number): SpeakerRow | undefined } {
  const { kept, named } = earlier;
  const { successors, predecessors } = findSuccession(
    earlier.segments.filter(({ speaker_id }) => !isProvisional(speaker_id)),
    utterances,
    new Set(named.map(({ id }) => id)),
  );
  const keptAt = segmentFinder(kept);
  const heardAs = findMainSpeakers(kept, utterances);
  const relabelled = kept.map((segment) => {
    const { id: _, ...columns } = segment;
    const successor = successors.get(segment.speaker_id) ?? FIRST_LEFTOVER_LABEL + segment.speaker_id;
    return { ...columns, speaker_id: segment.is_reassigned ? successor : (heardAs.get(segment) ?? successor) };
  });
  const fresh = joinAround(
    utterances.filter((utterance) => (isRegrouping ? utterance.text !== '' : !keptAt(utterance))),
    kept,
    duration,
  );
  function namesakeOf(label: number, newId: number): SpeakerRow | undefined {
    const { id, isMostOfThem } = predecessors.get(label) ?? { id: label - FIRST_LEFTOVER_LABEL, isMostOfThem: true };
    const namesake = named.find((speaker) => speaker.id === id);
    if (!namesake || isMostOfThem) return namesake;
    // Someone else's voice must not be learnt under this name unless the user says that it is the same person.
    return { ...namesake, name: defaultSpeakerName(newId), suggested_name: namesake.name, is_enrolled: 0 };
  }
  return { segments: [...fresh, ...relabelled].sort((a, b) => a.start - b.start), namesakeOf };
}

function voiceOf(segments: NewSegment[]): Voice | undefined {
  const phrases = segments.flatMap(({ utterances }) => utterances.flatMap((utterance) => utterance.phrases));
  return phrases.length > 0 ? averageVoices(phrases) : undefined;
}

/** A corrected segment is kept whole, whatever is recognised or grouped later. */
export function isCorrected({ is_corrected, is_reassigned }: VoicedSegment): boolean {
  return is_corrected === 1 || is_reassigned === 1;
}

export interface Replacement {
  /** The speakers as they were, whose names the new ones take. */
  earlierSpeakers: SpeakerRow[];
  speakers: { namesake?: SpeakerRow; isUser: boolean; voice?: Voice }[];
  changes: SegmentChanges;
  newOverlaps?: Overlap[];
  overlapTalk: OverlapTalk;
}

/** Works out a meeting's new transcript. Typed names follow their speakers, and corrected segments stay. */
export async function planReplacement(db: Database, recording: RecordingRow, grouped: Grouped): Promise<Replacement> {
  const { userSpeakerId, isRegrouping } = grouped;
  const segments = await findVoicedSegments(db, recording.id);
  const { username } = await findUser(db, recording.owner_id);
  const isUser = ({ name, is_enrolled }: SpeakerRow): boolean =>
    recording.source === 'live' && name === username && !is_enrolled;
  const earlierSpeakers = await findSpeakers(db, recording.id);
  const named = earlierSpeakers
    .filter(({ id, name }) => name !== defaultSpeakerName(id) && !isProvisional(id))
    .filter((speaker) => !isUser(speaker));
  const kept = segments.filter((segment) => isCorrected(segment) || (isRegrouping && segment.utterances.length === 0));
  await betweenSlices(db);
  const planned = plan(grouped, { segments, kept, named }, recording.duration ?? 0);
  await betweenSlices(db);

  const labels = [...new Set(planned.segments.map(({ speaker_id }) => speaker_id))];
  const speakers = labels.map((label, id) => ({
    namesake: planned.namesakeOf(label, id),
    isUser: label === userSpeakerId,
    voice: voiceOf(planned.segments.filter(({ speaker_id }) => speaker_id === label)),
  }));
  const numbered = planned.segments.map((segment) => ({ ...segment, speaker_id: labels.indexOf(segment.speaker_id) }));
  const earlierOverlaps = await findOverlaps(db, recording.id);
  const newOverlaps = grouped.overlaps && renewOverlaps(earlierOverlaps, grouped.overlaps, kept);
  const overlapTalk = countOverlapTalk(newOverlaps ?? earlierOverlaps, numbered);
  return { earlierSpeakers, speakers, changes: await planChanges(db, segments, numbered), newOverlaps, overlapTalk };
}

export async function replaceTranscript(
  tx: Transaction,
  recording: RecordingRow,
  { speakers, changes, newOverlaps, overlapTalk }: Replacement,
): Promise<void> {
  const recording_id = recording.id;
  const { username } = await findUser(tx, recording.owner_id);
  await tx.deleteFrom('speakers').where('recording_id', '=', recording_id).execute();
  const voices = new Map<number, Voice>();
  for (const [id, { namesake, isUser, voice }] of speakers.entries()) {
    if (voice) voices.set(id, voice);
    const voiceprint = namesake?.is_enrolled && voice ? writeVoiceprint(voice) : null;
    const user = isUser && (await personNamed(tx, recording.owner_id, username));
    const unnamed = user ? { name: user.name, person_id: user.id } : { name: defaultSpeakerName(id) };
    await tx
      .insertInto('speakers')
      .values({ ...(namesake ?? unnamed), recording_id, id, voiceprint })
      .execute();
  }
  await storeChanges(tx, recording_id, changes);
  if (newOverlaps) await storeOverlaps(tx, recording_id, newOverlaps);
  await storeTalkTimes(tx, recording_id, await countTalk(tx, recording_id), overlapTalk);
  await suggestNames(tx, recording, voices);
  await prunePeople(tx, recording.owner_id);
  await raiseRevision(tx, [recording_id]);
}
