import type { Chapter, NoteLine } from '../protocol/note-lines.ts';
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

export function describeChapter({ title, start }: Chapter): string {
  return `${title} (${formatClock(start)})`;
}

function followUpItem({ text, owner, due, is_done }: NoteLine): string {
  const facts = [owner, is_done ? 'done' : due && `due ${due}`].filter(Boolean).join(', ');
  return facts ? `- ${text} (${facts})` : `- ${text}`;
}

/** Plain text for a mail or a chat, whose readers may have no way to the meeting's moments. */
export function toFollowUp(title: string | null, notes: NoteLine[]): string | null {
  const sections = toSections(notes).map(({ heading, lines }) =>
    [`${heading}:`, ...lines.map(followUpItem)].join('\n'),
  );
  if (sections.length === 0) return null;
  const opening = `Hello everyone,\n\nHere are the notes from ${title === null ? 'our meeting' : `“${title}”`}.`;
  return [opening, ...sections, 'Please tell me if anything is wrong or missing.'].join('\n\n');
}
