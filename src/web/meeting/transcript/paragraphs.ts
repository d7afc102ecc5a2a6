import { type Direction, directionOf } from '../../../formats/direction.ts';
import type { Chapter } from '../../../protocol/note-lines.ts';
import type { Segment } from '../../../protocol/transcripts.ts';
import type { Run } from '../../lib/group-runs.ts';

const COMFORTABLE_CHARACTERS = 480;

export interface Paragraph {
  start: number;
  segments: Run<Segment>;
  characters: number;
  direction: Direction;
  /** False when the same speaker goes on from the paragraph before. */
  opensTurn: boolean;
  /** The title of a chapter that begins here. */
  heading?: string;
}

function hasBegun({ start }: Chapter, segment: Segment, next: Segment | undefined): boolean {
  return start <= segment.start || start < Math.min(segment.end, next?.start ?? Infinity);
}

/** Joins each speaker's turn, and breaks long ones so that a monologue is readable and is not rendered whole. */
export function toParagraphs(segments: Segment[], chapters: Chapter[] = []): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  const ahead = [...chapters];
  for (const [index, segment] of segments.entries()) {
    let heading: string | undefined;
    while (ahead[0] && hasBegun(ahead[0], segment, segments[index + 1])) heading = ahead.shift()?.title;
    const last = paragraphs.at(-1);
    const opensTurn = heading !== undefined || last?.segments[0].speaker_id !== segment.speaker_id;
    const [characters, direction] = [segment.text.length, directionOf(segment.text)];
    if (!opensTurn && last?.direction === direction && last.characters + characters <= COMFORTABLE_CHARACTERS) {
      last.segments.push(segment);
      last.characters += characters;
    } else {
      paragraphs.push({ start: segment.start, segments: [segment], characters, direction, opensTurn, heading });
    }
  }
  return paragraphs;
}
