import type { NoteLine } from '../protocol/note-lines.ts';
import { formatClock } from './clock.ts';

export interface NoteSection {
  heading: string;
  lines: NoteLine[];
}

const HEADINGS: [NoteLine['kind'], string][] = [
  ['summary', 'Summary'],
  ['decision', 'Decisions'],
  ['action', 'Action items'],
];

/** The kinds of note that have any lines, in reading order. */
export function toSections(notes: NoteLine[]): NoteSection[] {
  return HEADINGS.map(([kind, heading]) => ({ heading, lines: notes.filter((line) => line.kind === kind) })).filter(
    ({ lines }) => lines.length > 0,
  );
}

/** `(Ana, due 2027-01-15, 4:05)`. */
export function describeNote({ owner, due, start }: NoteLine): string {
  return `(${[owner, due && `due ${due}`, formatClock(start)].filter(Boolean).join(', ')})`;
}
