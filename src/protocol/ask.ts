import { z } from 'zod';
import { MAX_QUESTION_LENGTH } from './limits.ts';
import { meetingLabelSchema, modelChoiceSchema } from './notes.ts';
import { labelSchema } from './text.ts';

export const questionSchema = modelChoiceSchema.extend({ question: labelSchema(MAX_QUESTION_LENGTH) });
export type Question = z.infer<typeof questionSchema>;

export const sourceSchema = meetingLabelSchema.extend({ speaker: z.string(), start: z.number(), text: z.string() });
export type Source = z.infer<typeof sourceSchema>;

export const answerSchema = z.object({
  model: z.string().nullable().describe('Null when no model was asked, and `sources` are the best matching passages'),
  statements: z.array(
    z.object({ text: z.string(), sources: z.array(z.int()).describe('Places in `sources`, from 0') }),
  ),
  sources: z.array(sourceSchema),
});
export type Answer = z.infer<typeof answerSchema>;
