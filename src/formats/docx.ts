import { Document, HeadingLevel, Packer, Paragraph, TextRun } from 'docx';
import type { NoteLine } from '../protocol/note-lines.ts';
import { toOneLine } from '../protocol/text.ts';
import type { Segment, Transcript } from '../protocol/transcripts.ts';
import { formatClock } from './clock.ts';
import { toParagraphs } from './documents.ts';
import { describeNote, toSections } from './notes.ts';

const MUTED = '6A6265';
const HEADING = { bold: true, color: '241F21' };
const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}]/u;

/** One character that XML forbids makes Word refuse the whole file. */
function xmlSafe(text: string): string {
  return toOneLine(text).replace(/[\ufffe\uffff]/g, '');
}

function noteParagraph(note: NoteLine): Paragraph {
  const isAction = note.kind === 'action';
  const box = note.is_done ? '☑ ' : '☐ ';
  return new Paragraph({
    bullet: isAction ? undefined : { level: 0 },
    children: [
      new TextRun(`${isAction ? box : ''}${xmlSafe(note.text)} `),
      new TextRun({ text: xmlSafe(describeNote(note)), color: MUTED }),
    ],
  });
}

function turnParagraphs({ speaker, start, text }: Segment): Paragraph[] {
  const isRightToLeft = RIGHT_TO_LEFT.test(text) || undefined;
  return [
    new Paragraph({
      keepNext: true,
      spacing: { after: 0 },
      children: [
        new TextRun({ text: xmlSafe(speaker), bold: true }),
        new TextRun({ text: `  ${formatClock(start)}`, color: MUTED }),
      ],
    }),
    new Paragraph({
      bidirectional: isRightToLeft,
      children: [new TextRun({ text: xmlSafe(text), rightToLeft: isRightToLeft })],
    }),
  ];
}

export function toDocx({ segments }: Transcript, title: string, date: string, notes: NoteLine[]): Promise<Buffer> {
  const heading = (text: string): Paragraph => new Paragraph({ text, heading: HeadingLevel.HEADING_1 });
  const children = [
    new Paragraph({ text: xmlSafe(title), heading: HeadingLevel.TITLE }),
    new Paragraph({ children: [new TextRun({ text: date, color: MUTED })] }),
    ...toSections(notes).flatMap((section) => [heading(section.heading), ...section.lines.map(noteParagraph)]),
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
