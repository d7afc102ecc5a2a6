import { z } from 'zod';
import { timeZoneSchema } from './importing.ts';
import { MAX_EARLIER_ANSWER_LENGTH, MAX_EARLIER_QUESTIONS, MAX_QUESTION_LENGTH } from './limits.ts';
import { meetingLabelSchema, modelChoiceSchema } from './notes.ts';
import { labelSchema } from './text.ts';

const earlierSchema = z.object({
  question: labelSchema(MAX_QUESTION_LENGTH),
  answer: z.string().max(MAX_EARLIER_ANSWER_LENGTH).default(''),
});

export const questionSchema = modelChoiceSchema.extend({
  question: labelSchema(MAX_QUESTION_LENGTH),
  earlier: z
    .array(earlierSchema)
    .max(MAX_EARLIER_QUESTIONS)
    .optional()
    .describe('The questions that this one follows up, the oldest first. The server remembers none'),
  time_zone: timeZoneSchema.optional().describe('For words such as "yesterday". UTC if left out'),
  stream: z
    .boolean()
    .optional()
    .describe(
      'If a model writes, answer with a `text/event-stream`. Each `draft` event has its `text` so far, not yet ' +
        'checked against the sources. The last event is `answer` or `error`, with the usual JSON',
    ),
});
export type Question = z.infer<typeof questionSchema>;

export const sourceSchema = meetingLabelSchema.extend({ speaker: z.string(), start: z.number(), text: z.string() });
export type Source = z.infer<typeof sourceSchema>;

export const answerSchema = z.object({
  model: z.string().nullable().describe('Null when no model was asked, and `sources` are the best matching passages'),
  statements: z.array(
    z.object({ text: z.string(), sources: z.array(z.int()).describe('Places in `sources`, from 0') }),
  ),
  sources: z.array(sourceSchema),
  is_doubtful: z.boolean().optional().describe('The meetings seem to hold no answer, and `sources` only come closest'),
});
export type Answer = z.infer<typeof answerSchema>;
