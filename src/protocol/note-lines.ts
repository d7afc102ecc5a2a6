import { z } from 'zod';

export const noteLineSchema = z.object({
  id: z.uuid(),
  kind: z.enum(['summary', 'decision', 'action']),
  text: z.string(),
  start: z.number().describe('The second of the meeting that it came from'),
  owner: z.string().nullable(),
  due: z.iso.date().nullable(),
  is_done: z.boolean(),
});
export type NoteLine = z.infer<typeof noteLineSchema>;

export const chapterSchema = z.object({ start: z.number().describe('Seconds'), title: z.string() });
export type Chapter = z.infer<typeof chapterSchema>;
