import { z } from 'zod';
import { MAX_NAME_LENGTH } from './limits.ts';
import { labelSchema } from './text.ts';

const talkSecondsSchema = z.number().describe('How long they spoke');

const relearningSchema = z.enum(['under_way', 'audio_gone', 'failed']);
/** What becomes of a voiceprint that another voice model made. */
export type Relearning = z.infer<typeof relearningSchema>;

export const personSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  meeting_count: z.int(),
  talk_seconds: talkSecondsSchema,
  last_met_at: z.iso.datetime(),
  voice: z
    .enum(['known', 'other_model', 'none'])
    .describe('`other_model`: their voiceprints were made by a voice model that is not in use'),
  relearning: relearningSchema
    .nullable()
    .describe('With `other_model`: whether the voice is being learnt anew from their meetings, or why it is not'),
});
export type Person = z.infer<typeof personSchema>;

export const personListSchema = z.object({ items: z.array(personSchema) });

export const personDetailSchema = personSchema.extend({
  meetings: z.array(
    z.object({
      recording_id: z.uuid(),
      title: z.string(),
      held_at: z.iso.datetime(),
      talk_seconds: talkSecondsSchema,
      is_suggested: z.boolean(),
      relearning: relearningSchema
        .nullable()
        .describe("Null unless another voice model made this meeting's voiceprint"),
    }),
  ),
});
export type PersonDetail = z.infer<typeof personDetailSchema>;

export const renamePersonSchema = z.object({ name: labelSchema(MAX_NAME_LENGTH) });
export const mergePersonSchema = z.object({ into: z.uuid().toLowerCase().describe('The person who stays') });
