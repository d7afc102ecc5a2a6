import { z } from 'zod';
import { MAX_AUDIO_DAYS, MAX_TAG_LENGTH } from './limits.ts';
import { labelSchema } from './text.ts';

/** Tags are kept in lower case, so that one tag has one spelling. */
export const tagSchema = labelSchema(MAX_TAG_LENGTH).toLowerCase();

export const tagListSchema = z.object({ items: z.array(z.object({ tag: z.string(), count: z.int() })) });
export type TagList = z.infer<typeof tagListSchema>;

export const audioRuleSchema = z.object({
  days: z.int().min(1).max(MAX_AUDIO_DAYS).nullable().describe('Counted from the upload. Null keeps audio for good'),
});
