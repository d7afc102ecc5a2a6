import type { HeardTrack, LiveTrack } from '../../protocol/recordings.ts';
import type { TaskInput } from '../pool/tasks.ts';
import type { Span } from '../signal/frames.ts';
import type { Grouping } from '../speakers/grouping.ts';
import type { Overlap } from '../speakers/overlaps.ts';
import type { Diarization } from '../types.ts';
import type { Utterance } from '../utterance.ts';
import { divideBySpeaker, locateOverlaps, renumberSpeakers } from './attribution.ts';

/** How a meeting's utterances are to be grouped. */
export interface GroupingRules {
  /** On all tracks together. They are counted when this is left out. */
  speakers: number | undefined;
  voiceModel: string;
  /** For utterances that were stored, and so have lost their interjections. */
  knownOverlaps?: Overlap[];
  group(input: TaskInput<'group'>): Promise<Grouping>;
}

export interface TwoTracks extends Record<LiveTrack, Utterance[]> {
  isShared: boolean;
}

/** The segmenter hears a little overlap in any monologue, but not this much. */
const SURE_OVERLAP = { seconds: 2, share: 0.1 };

function isMuchOverlapped(utterances: Utterance[], overlaps: Span[]): boolean {
  const lengthOf = (spans: Span[]): number => spans.reduce((sum, { start, end }) => sum + end - start, 0);
  return lengthOf(overlaps) >= Math.max(SURE_OVERLAP.seconds, SURE_OVERLAP.share * lengthOf(utterances));
}

/** The speakers of one track, or of a recording that has no tracks. */
export async function diarize(
  utterances: Utterance[],
  track: HeardTrack | null,
  rules: GroupingRules,
): Promise<Diarization> {
  const { speakers, voiceModel, knownOverlaps } = rules;
  const overlaps =
    knownOverlaps?.filter((overlap) => overlap.track === track) ??
    utterances.flatMap(({ interjections = [] }) => interjections);
  const phrasesByUtterance = utterances.map(({ phrases }) => phrases);
  const { speakerIds, isCountDoubtful } =
    speakers === 1 || utterances.length === 0
      ? { speakerIds: [], isCountDoubtful: false }
      : await rules.group({
          phrasesByUtterance,
          speakers,
          areSeveral: isMuchOverlapped(utterances, overlaps),
          voiceModel,
        });
  const spoken = renumberSpeakers(
    utterances.flatMap((utterance, i) => divideBySpeaker(utterance, speakerIds[i] ?? [], track)),
  );
  return { utterances: spoken, overlaps: locateOverlaps(utterances, spoken), isCountDoubtful };
}

export function countOf({ utterances }: Diarization): number {
  return new Set(utterances.map(({ speakerId }) => speakerId)).size;
}

async function diarizeApart(meeting: TwoTracks, rules: GroupingRules): Promise<Record<LiveTrack, Diarization>> {
  const { speakers } = rules;
  const on = (track: LiveTrack, count: number | undefined): Promise<Diarization> =>
    diarize(meeting[track], track, { ...rules, speakers: count });
  const others = (count: number): number | undefined => speakers && Math.max(1, speakers - count);
  if (!meeting.isShared || meeting.mic.length === 0) {
    return { mic: await on('mic', 1), system: await on('system', others(Math.min(1, meeting.mic.length))) };
  }
  // The system track is the cleaner, so its count is trusted as far as the total allows.
  let system = await on('system', undefined);
  if (speakers && countOf(system) >= speakers) system = await on('system', others(1));
  return { mic: await on('mic', others(countOf(system))), system };
}

/** Nobody is on both tracks, unless the meeting is said to have one speaker. */
export async function diarizeTracks(
  meeting: TwoTracks,
  rules: GroupingRules,
): Promise<Diarization & { userSpeakerId: number | null }> {
  const { mic, system } = await diarizeApart(meeting, rules);
  const firstAtMic = rules.speakers === 1 ? 0 : countOf(system);
  const utterances = renumberSpeakers([
    ...system.utterances,
    ...mic.utterances.map((utterance) => ({ ...utterance, speakerId: firstAtMic + utterance.speakerId })),
  ]);
  return {
    utterances,
    overlaps: [...system.overlaps, ...mic.overlaps],
    isCountDoubtful: !rules.speakers && (mic.isCountDoubtful || system.isCountDoubtful),
    userSpeakerId: meeting.isShared ? null : (utterances.find(({ track }) => track === 'mic')?.speakerId ?? null),
  };
}
