import type { Chapter } from '../../protocol/note-lines.ts';
import type { OverlapSpan, Segment, Speaker, Word } from '../../protocol/transcripts.ts';

// A seek can land a hair before the time that was asked for.
const SEEK_SLACK_SECONDS = 0.05;
const WORD_SLACK_SECONDS = 0.01;

/** The segment being spoken, or else the last one begun. A short remark can begin and end within a longer one. */
export function segmentAt(segments: Segment[], time: number): Segment | undefined {
  const begun = segments.filter(({ start }) => start <= time + SEEK_SLACK_SECONDS);
  return begun.findLast(({ end }) => end > time) ?? begun.at(-1);
}

export function chapterAt(chapters: Chapter[], time: number): Chapter | undefined {
  return chapters.findLast(({ start }) => start <= time + SEEK_SLACK_SECONDS);
}

/** The word begun last, or -1. Those of a segment that was joined from two at once are not in the order of time. */
export function wordIndexAt(words: Word[], time: number): number {
  const starts = words.map(({ start }) => start);
  return starts.lastIndexOf(Math.max(...starts.filter((start) => start <= time + WORD_SLACK_SECONDS)));
}

/** All the talk that goes on at a moment. */
export function spansAt(spans: OverlapSpan[], time: number): OverlapSpan[] {
  const moment = time + SEEK_SLACK_SECONDS;
  return spans.filter(({ start, end }) => start <= moment && moment < end);
}

/** The recording's names are the fresh ones: the transcript is not fetched again after a rename. */
export function speakerName(speakers: Speaker[], segment: OverlapSpan): string {
  return speakers.find(({ id }) => id === segment.speaker_id)?.name ?? segment.speaker;
}
