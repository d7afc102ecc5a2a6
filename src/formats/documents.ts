import type { Chapter, NoteLine } from '../protocol/note-lines.ts';
import { toOneLine } from '../protocol/text.ts';
import type { Segment, Transcript } from '../protocol/transcripts.ts';
import { separatorBetween } from '../protocol/words.ts';
import { formatClock } from './clock.ts';
import { type Direction, directionOf } from './direction.ts';
import { describeChapter, describeNote, toSections } from './notes.ts';

const MAX_PARAGRAPH_SECONDS = 60;

/** Joins a speaker's consecutive segments into paragraphs, each of which runs in one direction. They have no word times. */
export function toParagraphs(segments: Segment[]): Segment[] {
  const paragraphs: Segment[] = [];
  let lastDirection: Direction | undefined;
  for (const { words: _, ...segment } of segments) {
    const [last, direction] = [paragraphs.at(-1), directionOf(segment.text)];
    const hasRoom = last?.speaker === segment.speaker && segment.end - last.start <= MAX_PARAGRAPH_SECONDS;
    if (hasRoom && direction === lastDirection) {
      last.text += separatorBetween(last.text, segment.text) + segment.text;
      last.end = segment.end;
    } else {
      paragraphs.push(segment);
      lastDirection = direction;
    }
  }
  return paragraphs;
}

function escapeMarkdown(text: string): string {
  return toOneLine(text).replace(/[\\`*_[\]<>#|~&$]/g, '\\$&');
}

export function toPlainText({ segments }: Transcript): string {
  return toParagraphs(segments)
    .map(({ start, speaker, text }) => `[${formatClock(start)}] ${toOneLine(speaker)}: ${toOneLine(text)}\n`)
    .join('');
}

function listItem(text: string, box = ''): string {
  // At the start of an item, "1." or "-" would open a list of its own.
  return `- ${box}${escapeMarkdown(text).replace(/^(\d*)([-+.)])(?= )/, '$1\\$2')}\n`;
}

function noteItem(note: NoteLine): string {
  const box = note.is_done ? '[x] ' : '[ ] ';
  return listItem(`${note.text} ${describeNote(note)}`, note.kind === 'action' ? box : '');
}

export function toMarkdown(
  { segments }: Transcript,
  title: string,
  notes: NoteLine[] = [],
  chapters: Chapter[] = [],
): string {
  const paragraphs = toParagraphs(segments).map(
    ({ start, speaker, text }) => `\n**${escapeMarkdown(speaker)}** (${formatClock(start)}): ${escapeMarkdown(text)}\n`,
  );
  const sections = toSections(notes).map(({ heading, lines }) => `\n## ${heading}\n\n${lines.map(noteItem).join('')}`);
  const contents = chapters.map((chapter) => listItem(describeChapter(chapter)));
  if (contents.length > 0) sections.push(`\n## Chapters\n\n${contents.join('')}`);
  const front = sections.length > 0 ? `${sections.join('')}\n## Transcript\n` : '';
  return `# ${escapeMarkdown(title)}\n${front}${paragraphs.join('')}`;
}

/** NIST's diarization format. Spaces separate its fields, so none may stand inside one. */
export function toRttm({ segments, overlaps = [] }: Transcript, title: string): string {
  const field = (text: string): string => toOneLine(text).replace(/\s+/g, '_');
  return [...segments, ...overlaps]
    .sort((a, b) => a.start - b.start)
    .map(({ start, end, speaker }) => {
      const times = `${start.toFixed(3)} ${(end - start).toFixed(3)}`;
      return `SPEAKER ${field(title)} 1 ${times} <NA> <NA> ${field(speaker)} <NA> <NA>\n`;
    })
    .join('');
}
