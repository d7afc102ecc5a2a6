import type { LiveTrack } from '../../protocol/recordings.ts';
import { toTranscript } from '../stream/transcript.ts';
import type { Piece, TaskInput } from '../tasks.ts';
import type { TrackResult } from '../types.ts';
import { TRACKS } from './batches.ts';

export interface Meeting extends Record<LiveTrack, Piece[]> {
  seconds: number;
  isShared: boolean;
  /** On both tracks together. */
  speakers: number | undefined;
}

export type Grouper = (input: TaskInput<'group'>) => Promise<number[]>;

async function groupTracks(meeting: Meeting, grouper: Grouper): Promise<Record<LiveTrack, number[]>> {
  const { mic, isShared, speakers } = meeting;
  const group = async (track: LiveTrack, count: number | undefined): Promise<number[]> => {
    const phrasesByPiece = meeting[track].map(({ phrases }) => phrases);
    if (count === 1 || phrasesByPiece.length === 0) return phrasesByPiece.map(() => 0);
    return grouper({ phrasesByPiece, speakers: count, isOneLikely: track === 'system' });
  };
  const others = (count: number): number | undefined => speakers && Math.max(1, speakers - count);
  if (!isShared || mic.length === 0) {
    return { mic: await group('mic', 1), system: await group('system', others(Math.min(1, mic.length))) };
  }
  // The system track is the cleaner, so its count is trusted as far as the total allows.
  let remote = await group('system', undefined);
  if (speakers && new Set(remote).size >= speakers) remote = await group('system', others(1));
  return { mic: await group('mic', others(new Set(remote).size)), system: remote };
}

/** Nobody is on both tracks, unless the meeting is said to have one speaker. */
export async function assignSpeakers(meeting: Meeting, grouper: Grouper): Promise<TrackResult> {
  const groups = await groupTracks(meeting, grouper);
  const labelOf = (track: LiveTrack, index: number): string =>
    meeting.speakers === 1 ? 'everyone' : `${track} ${groups[track][index]}`;
  const labelled = TRACKS.flatMap((track) =>
    meeting[track].map((piece, index) => ({ piece, track, label: labelOf(track, index) })),
  ).sort((a, b) => a.piece.start - b.piece.start);
  const order = [...new Set(labelled.map(({ label }) => label))];
  const pieces = labelled.map(({ piece, track, label }) => ({ ...piece, track, speakerId: order.indexOf(label) }));
  return {
    pieces,
    transcript: toTranscript(pieces, meeting.seconds),
    userSpeakerId: meeting.isShared || meeting.mic.length === 0 ? null : order.indexOf(labelOf('mic', 0)),
  };
}
