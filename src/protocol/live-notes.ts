import { z } from 'zod';
import { MAX_NOTE_LENGTH, MAX_RECORDING_SECONDS } from './limits.ts';
import { labelSchema } from './text.ts';

export const liveNoteInputSchema = z.object({
  at: z.number().min(0).max(MAX_RECORDING_SECONDS).describe('The moment of the recording, in seconds'),
  text: labelSchema(MAX_NOTE_LENGTH),
});

export const liveNoteSchema = liveNoteInputSchema.extend({ id: z.uuid() });
export type LiveNote = z.infer<typeof liveNoteSchema>;

export const liveNoteListSchema = z.object({ items: z.array(liveNoteSchema) });
export type LiveNoteList = z.infer<typeof liveNoteListSchema>;
