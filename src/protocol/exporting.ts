import { z } from 'zod';
import { timeZoneSchema } from './importing.ts';
import { noteLineSchema } from './note-lines.ts';
import { exportFormatSchema, transcriptSchema } from './transcripts.ts';

const flagSchema = z.enum(['true', 'false']);

export const exportQuerySchema = z.object({
  format: z.enum([...exportFormatSchema.options, 'docx']).default('txt'),
  notes: flagSchema.optional().describe('Whether md, json and docx hold the notes. By default only docx does'),
  chapters: flagSchema.default('false').describe('Whether md and docx list the chapters'),
  time_zone: timeZoneSchema.default('UTC').describe('Of the date in docx'),
});
export type ExportQuery = z.infer<typeof exportQuerySchema>;

export const exportAllQuerySchema = z.object({ audio: flagSchema.default('false') });

export const jsonExportSchema = transcriptSchema.extend({
  notes: z.array(noteLineSchema).optional().describe('Left out unless `notes` is true'),
});
