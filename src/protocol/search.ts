import { z } from 'zod';
import { tagSchema } from './library.ts';
import { MAX_NAME_LENGTH, MAX_QUERY_LENGTH } from './limits.ts';
import { labelSchema } from './text.ts';

const dayOrTimeSchema = z.union([z.iso.date(), z.iso.datetime({ offset: true })], 'must be an ISO 8601 date or time');

export const searchQuerySchema = z.object({
  q: z.string().max(MAX_QUERY_LENGTH, `must be at most ${MAX_QUERY_LENGTH} characters`).default(''),
  person: labelSchema(MAX_NAME_LENGTH).optional().describe('Who spoke: a name, or the id of one of your people'),
  tag: tagSchema.optional(),
  from: dayOrTimeSchema.optional().describe('Held on or after this day (UTC) or time'),
  to: dayOrTimeSchema.optional().describe('Held on or before this day (UTC) or time'),
  within: z.enum(['all', 'titles']).default('all'),
  by: z.enum(['words', 'meaning']).default('words'),
  offset: z.coerce.number().int().min(0).default(0),
});
export type SearchQuery = z.infer<typeof searchQuerySchema>;

export const searchHitSchema = z.object({
  recording_id: z.uuid(),
  title: z.string(),
  created_at: z.iso.datetime(),
  held_at: z.iso.datetime(),
  segment_id: z.int().nullable(),
  speaker: z.string().nullable().describe('Null when the title matched; `text` is then the title'),
  speaker_id: z.int().nullable(),
  start: z.number(),
  text: z.string(),
  highlights: z.array(z.object({ start: z.int(), end: z.int() })).describe('UTF-16 offsets of the matches in `text`'),
});
export type SearchHit = z.infer<typeof searchHitSchema>;

export const searchResultsSchema = z.object({
  items: z.array(searchHitSchema),
  next_offset: z.int().nullable().describe('Pass as `offset` for more'),
});
export type SearchResults = z.infer<typeof searchResultsSchema>;
