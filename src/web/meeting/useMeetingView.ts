import { useEffect, useEffectEvent, useMemo, useState } from 'react';
import type { Chapter } from '../../protocol/note-lines.ts';
import type { Recording } from '../../protocol/recordings.ts';
import type { OverlapSpan, Segment, Speaker, Transcript } from '../../protocol/transcripts.ts';
import { useNotes } from '../api/notes.ts';
import { type Drafting, useDraft } from './editing/useDraft.ts';
import { type History, useHistory } from './editing/useHistory.ts';
import { type Find, useFind } from './find/useFind.ts';
import { type Player, usePlayer } from './player/usePlayer.ts';
import { segmentAt } from './segments.ts';
import { type FillerSwitch, useReading } from './transcript/useReading.ts';

const NO_SEGMENTS: Segment[] = [];
const NO_OVERLAPS: OverlapSpan[] = [];
const NO_CHAPTERS: Chapter[] = [];
const NO_SPEAKERS: Speaker[] = [];

/** All that the parts of an open meeting share. */
export interface MeetingView {
  recording: Recording;
  segments: Segment[];
  overlaps: OverlapSpan[];
  speakers: Speaker[];
  chapters: Chapter[];
  /** The segments that are shown otherwise than they are stored, and how. */
  tidied: Map<Segment, Segment>;
  fillerSwitch: FillerSwitch;
  /** The segment that is marked, once the user has played or gone to a moment. */
  current: Segment | undefined;
  player: Player;
  find: Find;
  history: History;
  drafting: Drafting;
  canEdit: boolean;
  /** A press on a segment then opens it, and does not go to its moment. */
  isEditing: boolean;
  setEditing(isEditing: boolean): void;
}

export function useMeetingView(
  recording: Recording,
  transcript: Transcript | undefined,
  isStale: boolean,
): MeetingView {
  const { segments = NO_SEGMENTS, overlaps = NO_OVERLAPS } = transcript ?? {};
  const player = usePlayer(recording);
  const history = useHistory(recording.id);
  const [wantsToEdit, setEditing] = useState(false);
  const isFinal = recording.status === 'ready';
  const canEdit = isFinal && recording.role !== 'viewer';
  const isEditing = canEdit && wantsToEdit;
  const chapters = useNotes(recording).data?.chapters ?? NO_CHAPTERS;
  const [reading, fillerSwitch] = useReading(segments, recording.language);
  const find = useFind(segments, reading.fillers);
  // Editing and replacing act on the stored words, so those are shown wherever either may happen.
  const tidied = useMemo(() => {
    const found = new Set(find.matches.map(({ segment }) => segment));
    return new Map(isEditing ? [] : [...reading.tidied].filter(([segment]) => !found.has(segment)));
  }, [reading, isEditing, find.matches]);

  // A new transcription numbers the speakers anew.
  const clearHistory = useEffectEvent(history.clear);
  useEffect(() => {
    if (!isFinal) clearHistory();
  }, [isFinal]);
  // So does a transcript file.
  useEffect(() => {
    if (recording.is_transcript_imported) clearHistory();
  }, [recording.is_transcript_imported]);

  return {
    recording,
    segments,
    overlaps,
    // Until the transcript is final, its segments carry provisional names of their own.
    speakers: isFinal && !isStale ? recording.speakers : NO_SPEAKERS,
    current: player.jumps > 0 ? (segmentAt(segments, player.time) ?? segments[0]) : undefined,
    chapters,
    tidied,
    fillerSwitch,
    player,
    find,
    history,
    drafting: useDraft(segments, history, recording.model),
    canEdit,
    isEditing,
    setEditing,
  };
}
