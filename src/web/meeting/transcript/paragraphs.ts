import { type Direction, directionOf } from '../../../formats/direction.ts';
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
}

/** Joins each speaker's turn, and breaks long ones so that a monologue is readable and is not rendered whole. */
export function toParagraphs(segments: Segment[]): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  for (const segment of segments) {
    const last = paragraphs.at(-1);
    const opensTurn = last?.segments[0].speaker_id !== segment.speaker_id;
    const [characters, direction] = [segment.text.length, directionOf(segment.text)];
    if (!opensTurn && last?.direction === direction && last.characters + characters <= COMFORTABLE_CHARACTERS) {
      last.segments.push(segment);
      last.characters += characters;
    } else {
      paragraphs.push({ start: segment.start, segments: [segment], characters, direction, opensTurn });
    }
  }
  return paragraphs;
}
