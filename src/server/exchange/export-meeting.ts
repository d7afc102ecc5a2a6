import { FORMATS } from '../../formats/index.ts';
import type { ExportQuery } from '../../protocol/exchange.ts';
import { readNoteLines } from '../notes/queries.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { readTranscript } from '../transcripts/queries.ts';

const DOCX_TYPE = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';
const DATE_PARTS = {
  day: 'numeric',
  month: 'long',
  year: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  timeZoneName: 'short',
} as const;

export async function exportMeeting(
  db: Database,
  recording: RecordingRow,
  { format, notes: notesFlag, time_zone }: ExportQuery,
  userId: string,
): Promise<{ type: string; content: Buffer }> {
  const transcript = await readTranscript(db, recording, userId);
  const withNotes = notesFlag ? notesFlag === 'true' : format === 'docx';
  const notes = withNotes ? await readNoteLines(db, recording.id, userId) : undefined;
  if (format !== 'docx') {
    const { mediaType, write } = FORMATS[format];
    return { type: `${mediaType}; charset=utf-8`, content: Buffer.from(write(transcript, recording.title, notes)) };
  }
  // A large library that most runs of the server never need.
  const { toDocx } = await import('../../formats/docx.ts');
  const date = new Date(recording.held_at).toLocaleString('en-GB', { ...DATE_PARTS, timeZone: time_zone });
  return { type: DOCX_TYPE, content: await toDocx(transcript, recording.title, date, notes ?? []) };
}
