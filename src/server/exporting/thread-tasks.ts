import { FORMATS } from '../../formats/index.ts';
import type { ExportQuery } from '../../protocol/exporting.ts';
import type { Chapter, NoteLine } from '../../protocol/note-lines.ts';
import { transcriptOf } from '../transcripts/json-bytes.ts';

export async function writeExport(
  json: Uint8Array,
  format: ExportQuery['format'],
  { title, date = '' }: { title: string; date?: string },
  notes?: NoteLine[],
  chapters?: Chapter[],
): Promise<Uint8Array> {
  if (format !== 'docx') return Buffer.from(FORMATS[format].write(transcriptOf(json), title, notes, chapters));
  const { toDocx } = await import('../../formats/docx.ts');
  return toDocx(transcriptOf(json), title, date, notes ?? [], chapters);
}
