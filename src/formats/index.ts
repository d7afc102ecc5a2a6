import type { Chapter, NoteLine } from '../protocol/note-lines.ts';
import type { ExportFormat, Transcript } from '../protocol/transcripts.ts';
import { toMarkdown, toPlainText, toRttm } from './documents.ts';
import { toSrt, toVtt } from './subtitles.ts';

interface Format {
  mediaType: string;
  write(transcript: Transcript, title: string, notes?: NoteLine[], chapters?: Chapter[]): string;
}

export function toJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export const FORMATS: Record<ExportFormat, Format> = {
  txt: { mediaType: 'text/plain', write: toPlainText },
  md: { mediaType: 'text/markdown', write: toMarkdown },
  srt: { mediaType: 'application/x-subrip', write: toSrt },
  vtt: { mediaType: 'text/vtt', write: toVtt },
  rttm: { mediaType: 'text/plain', write: toRttm },
  json: { mediaType: 'application/json', write: (transcript, _title, notes) => toJson({ ...transcript, notes }) },
};

/** `Созвон 会议 (1).M4A` gives `Созвон 会议 (1)`. */
export function titleFromFileName(fileName: string): string {
  return fileName.replace(/(?<=.)\.(?!\d+$)[a-z0-9]{1,5}$/i, '');
}
