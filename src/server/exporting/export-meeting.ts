import { FORMATS } from '../../formats/index.ts';
import type { ExportQuery } from '../../protocol/exporting.ts';
import { chaptersOf, findNotes, readNoteLines } from '../notes/queries.ts';
import { threadRunnerFor } from '../platform/off-thread.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import { readTranscriptJson } from '../transcripts/queries.ts';
import type * as tasks from './thread-tasks.ts';

const offThread = threadRunnerFor<typeof tasks>('exporting');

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
  { format, notes: notesFlag, chapters: chaptersFlag, time_zone }: ExportQuery,
  userId: string,
): Promise<{ type: string; content: Uint8Array }> {
  const withWords = ['json', 'srt', 'vtt'].includes(format);
  const transcript = await readTranscriptJson(db, recording, userId, { withWords });
  const withNotes = notesFlag ? notesFlag === 'true' : format === 'docx';
  const notes = withNotes ? await readNoteLines(db, recording.id, userId) : undefined;
  const chapters = chaptersFlag === 'true' ? chaptersOf(await findNotes(db, recording.id)) : [];
  const date = new Date(recording.held_at).toLocaleString('en-GB', { ...DATE_PARTS, timeZone: time_zone });
  const content = await offThread('writeExport', transcript, format, { title: recording.title, date }, notes, chapters);
  return { type: format === 'docx' ? DOCX_TYPE : `${FORMATS[format].mediaType}; charset=utf-8`, content };
}
