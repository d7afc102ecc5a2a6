import { z } from 'zod';
import {
  MAX_MISHEARD,
  MAX_NAME_LENGTH,
  MAX_RECORDING_SECONDS,
  MAX_SEGMENT_LENGTH,
  MAX_SPEAKERS,
  MAX_TERM_LENGTH,
} from './limits.ts';
import { heardTrackSchema } from './recordings.ts';
import { labelSchema } from './text.ts';
import { segmentSchema } from './transcripts.ts';

const MAX_PARTS = 20;
const MAX_NEW_SPEAKERS = 100;
const HIGHEST_SPEAKER_ID = 999;
const MAX_WORD_TIMES_LENGTH = 20 * MAX_SEGMENT_LENGTH;

const segmentContentSchema = segmentSchema.omit({ speaker: true, words: true });
export type SegmentContent = z.infer<typeof segmentContentSchema>;

const secondsSchema = z.number().min(0).max(MAX_RECORDING_SECONDS);

const editedSegmentSchema = segmentContentSchema
  .extend({
    start: secondsSchema,
    end: secondsSchema,
    text: labelSchema(MAX_SEGMENT_LENGTH),
    restore: z
      .object({
        track: heardTrackSchema.nullable(),
        is_corrected: z.boolean(),
        is_reassigned: z.boolean(),
        rank: z.int().min(0).describe('Its place among the segments that start with it'),
        word_times: z.string().max(MAX_WORD_TIMES_LENGTH).nullable().optional().describe('Opaque'),
      })
      .optional()
      .describe('Only in an undo'),
  })
  .refine(({ start, end }) => start <= end, 'must not end before it starts');
export type EditedSegment = z.infer<typeof editedSegmentSchema>;

const editSchema = z.object({
  before: z.array(segmentContentSchema).max(MAX_PARTS).describe('Segments exactly as you read them'),
  after: z.array(editedSegmentSchema).max(MAX_PARTS).describe('What takes their place'),
});
export type Edit = z.infer<typeof editSchema>;

const newSpeakerSchema = z.object({
  id: z.int().min(0).max(HIGHEST_SPEAKER_ID).describe('One that the meeting does not have'),
  name: labelSchema(MAX_NAME_LENGTH),
  restore: z
    .object({ is_person: z.boolean(), is_suggested: z.boolean(), is_enrolled: z.boolean() })
    .optional()
    .describe('Only in an undo'),
});
export type NewSpeaker = z.infer<typeof newSpeakerSchema>;

export const correctionSchema = z.object({
  edits: z.array(editSchema).min(1),
  new_speakers: z.array(newSpeakerSchema).max(MAX_NEW_SPEAKERS).optional(),
  stated_speakers: z.int().min(1).max(MAX_SPEAKERS).nullable().optional().describe('Only in an undo'),
});
export type Correction = z.infer<typeof correctionSchema>;

export const correctedSchema = z.object({
  revision: z.int(),
  undo: correctionSchema.describe('Send this to take the correction back. The server keeps no copy'),
});
export type Corrected = z.infer<typeof correctedSchema>;

export const termInputSchema = z.object({
  term: labelSchema(MAX_TERM_LENGTH).describe('As it should be written'),
  misheard: z.array(labelSchema(MAX_TERM_LENGTH)).max(MAX_MISHEARD, `must be at most ${MAX_MISHEARD}`).default([]),
});
export type TermInput = z.infer<typeof termInputSchema>;

export const termSchema = z.object({ id: z.uuid(), term: z.string(), misheard: z.array(z.string()) });
export type Term = z.infer<typeof termSchema>;

export const glossarySchema = z.object({ items: z.array(termSchema) });
export type Glossary = z.infer<typeof glossarySchema>;
