import { z } from 'zod';
import { MAX_NAME_LENGTH } from './limits.ts';
import { labelSchema } from './text.ts';

const talkSecondsSchema = z.number().describe('How long they spoke');

export const personSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  meeting_count: z.int(),
  talk_seconds: talkSecondsSchema,
  last_met_at: z.iso.datetime(),
  voice: z
    .enum(['known', 'other_model', 'none'])
    .describe('`other_model`: their voiceprints were made by a voice model that is not in use'),
});
export type Person = z.infer<typeof personSchema>;

export const personListSchema = z.object({ items: z.array(personSchema) });
export type PersonList = z.infer<typeof personListSchema>;

export const personDetailSchema = personSchema.extend({
  meetings: z.array(
    z.object({
      recording_id: z.uuid(),
      title: z.string(),
      held_at: z.iso.datetime(),
      talk_seconds: talkSecondsSchema,
      is_suggested: z.boolean(),
    }),
  ),
});
export type PersonDetail = z.infer<typeof personDetailSchema>;

export const renamePersonSchema = z.object({ name: labelSchema(MAX_NAME_LENGTH) });
export const mergePersonSchema = z.object({ into: z.uuid().toLowerCase().describe('The person who stays') });
