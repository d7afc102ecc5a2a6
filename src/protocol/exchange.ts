import { z } from 'zod';
import type { NoteLine } from './note-lines.ts';
import { exportFormatSchema, type Transcript } from './transcripts.ts';

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return true;
  } catch {
    return false;
  }
}

const flagSchema = z.enum(['true', 'false']);

export const exportQuerySchema = z.object({
  format: z.enum([...exportFormatSchema.options, 'docx']).default('txt'),
  notes: flagSchema.optional().describe('Whether md, json and docx hold the notes. By default only docx does'),
  time_zone: z
    .string()
    .refine(isTimeZone, 'must be a time zone such as Europe/Paris')
    .default('UTC')
    .describe('Of the date in docx'),
});
export type ExportQuery = z.infer<typeof exportQuerySchema>;

export const exportAllQuerySchema = z.object({ audio: flagSchema.default('false') });

export type TranscriptWithNotes = Transcript & { notes: NoteLine[] };
