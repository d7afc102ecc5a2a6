import { Document, HeadingLevel, type IRunOptions, Packer, Paragraph, TextRun } from 'docx';
import type { Chapter, NoteLine } from '../protocol/note-lines.ts';
import { toOneLine } from '../protocol/text.ts';
import type { Segment, Transcript } from '../protocol/transcripts.ts';
import { formatClock } from './clock.ts';
import { directionOf, splitByDirection } from './direction.ts';
import { toParagraphs } from './documents.ts';
import { describeChapter, describeNote, toSections } from './notes.ts';

const MUTED = '6A6265';
const HEADING = { bold: true, color: '241F21' };

/** One character that XML forbids makes Word refuse the whole file. */
function xmlSafe(text: string): string {
  return toOneLine(text).replace(/[\ufffe\uffff]/g, '');
}

function isRightToLeft(text: string): true | undefined {
  return directionOf(text) === 'rtl' || undefined;
}

/** Word takes a run's direction from its mark and not from its letters, so Latin words among Arabic need their own. */
function runsOf(whole: string, style?: IRunOptions): TextRun[] {
  return splitByDirection(whole).map(
    ({ text, direction }) => new TextRun({ ...style, text, rightToLeft: direction === 'rtl' || undefined }),
  );
}

function noteParagraph(note: NoteLine): Paragraph {
  const isAction = note.kind === 'action';
  const box = note.is_done ? '☑ ' : '☐ ';
  return new Paragraph({
    bidirectional: isRightToLeft(note.text),
    bullet: isAction ? undefined : { level: 0 },
    children: [
      ...runsOf(`${isAction ? box : ''}${xmlSafe(note.text)} `),
      new TextRun({ text: xmlSafe(describeNote(note)), color: MUTED }),
    ],
  });
}

function chapterParagraph(chapter: Chapter): Paragraph {
  const children = runsOf(xmlSafe(describeChapter(chapter)));
  return new Paragraph({ bidirectional: isRightToLeft(chapter.title), bullet: { level: 0 }, children });
}

function turnParagraphs({ speaker, start, text }: Segment): Paragraph[] {
  const bidirectional = isRightToLeft(text);
  return [
    new Paragraph({
      bidirectional,
      keepNext: true,
      spacing: { after: 0 },
      children: [
        ...runsOf(xmlSafe(speaker), { bold: true }),
        new TextRun({ text: `  ${formatClock(start)}`, color: MUTED, rightToLeft: bidirectional }),
      ],
    }),
    new Paragraph({ bidirectional, children: runsOf(xmlSafe(text)) }),
  ];
}

export function toDocx(
  { segments }: Transcript,
  title: string,
  date: string,
  notes: NoteLine[],
  chapters: Chapter[] = [],
): Promise<Buffer> {
  const heading = (text: string): Paragraph => new Paragraph({ text, heading: HeadingLevel.HEADING_1 });
  const children = [
    new Paragraph({
      bidirectional: isRightToLeft(title),
      children: runsOf(xmlSafe(title)),
      heading: HeadingLevel.TITLE,
    }),
    new Paragraph({ children: [new TextRun({ text: date, color: MUTED })] }),
    ...toSections(notes).flatMap((section) => [heading(section.heading), ...section.lines.map(noteParagraph)]),
    ...(chapters.length > 0 ? [heading('Chapters'), ...chapters.map(chapterParagraph)] : []),
    heading('Transcript'),
    ...toParagraphs(segments).flatMap(turnParagraphs),
  ];
  const styles = {
    document: { run: { font: 'Calibri', size: '11pt' }, paragraph: { spacing: { after: 140 } } },
    title: { run: { ...HEADING, size: '22pt' } },
    heading1: {
      run: { ...HEADING, size: '14pt' },
      paragraph: { keepNext: true, spacing: { before: 320, after: 120 } },
    },
  } as const;
  return Packer.toBuffer(
    new Document({
      title: xmlSafe(title),
      creator: 'Subrosa',
      lastModifiedBy: 'Subrosa',
      styles: { default: styles },
      sections: [{ children }],
    }),
  );
}
