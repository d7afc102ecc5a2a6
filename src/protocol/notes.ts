import { z } from 'zod';
import { MAX_GUIDANCE_LENGTH, MAX_NAME_LENGTH, MAX_NOTE_LINE_LENGTH, MAX_RECORDING_SECONDS } from './limits.ts';
import { LANGUAGES } from './model-names.ts';
import { chapterSchema, noteLineSchema } from './note-lines.ts';
import { labelSchema, toOneLine } from './text.ts';

export const trackedLineSchema = noteLineSchema.extend({
  origin: z.enum(['picked', 'model', 'user']).describe('Who chose its present words'),
  version: z.int().describe('Send it back with a change'),
  is_unsupported: z.boolean().describe('Its sentence is no longer in the transcript'),
});
export type TrackedLine = z.infer<typeof trackedLineSchema>;

const templateIdSchema = labelSchema(MAX_NAME_LENGTH).describe('One of `GET /note-templates`');

/** How a language model is to write. */
export const noteStyleSchema = z.object({
  template_id: templateIdSchema,
  language: z
    .enum(LANGUAGES, 'must be a two-letter code, such as de')
    .nullable()
    .describe('What a language model writes in; null is the meeting’s own language'),
});
export type NoteStyle = z.infer<typeof noteStyleSchema>;

export const templateInputSchema = z.object({
  name: labelSchema(MAX_NAME_LENGTH),
  guidance: z
    .string()
    .overwrite((text) => text.split('\n').map(toOneLine).join('\n').trim())
    .min(1, 'must not be empty')
    .max(MAX_GUIDANCE_LENGTH, `must be at most ${MAX_GUIDANCE_LENGTH} characters`)
    .describe('What the language model is asked to look for'),
});
export type TemplateInput = z.infer<typeof templateInputSchema>;

export const templateSchema = z.object({
  id: z.string(),
  name: z.string(),
  guidance: z.string(),
  is_built_in: z.boolean(),
});
export type Template = z.infer<typeof templateSchema>;

export const templateListSchema = z.object({ items: z.array(templateSchema) });

export const notesSchema = z.object({
  status: z.enum(['none', 'writing', 'ready']),
  model: z.string().nullable().describe("Null when they were picked from the transcript's own sentences"),
  is_stale: z.boolean().describe("The transcript, or the meeting's date, has changed since"),
  error: z.string().nullable().describe('Why the model could not write them, or not all of them, last time'),
  lines: z.array(trackedLineSchema),
  suggestions: z.array(trackedLineSchema).describe('Doubtful lines, which are no part of the notes until accepted'),
  chapters: z.array(chapterSchema),
  follow_up: z.string().nullable().describe('A message to send after the meeting'),
  style: noteStyleSchema.describe('What applies if you have the notes made again and choose nothing else'),
});
export type Notes = z.infer<typeof notesSchema>;

export const modelChoiceSchema = z.object({
  use_model: z.boolean().default(true).describe('False keeps all text on the server, even if a model is set'),
});

export const notesRequestSchema = modelChoiceSchema.extend(noteStyleSchema.partial().shape);

export const verdictSchema = z.object({
  state: z.enum(['accepted', 'dismissed', 'open']).describe('`open` takes either of the others back'),
});
export type Verdict = z.infer<typeof verdictSchema>;

const lineFields = z.object({
  text: labelSchema(MAX_NOTE_LINE_LENGTH),
  start: z.number().min(0).max(MAX_RECORDING_SECONDS),
  owner: labelSchema(MAX_NAME_LENGTH).nullable(),
  due: noteLineSchema.shape.due,
  is_done: z.boolean(),
});

export const newLineSchema = lineFields
  .partial({ owner: true, due: true, is_done: true })
  .extend({ kind: noteLineSchema.shape.kind });
export type NewLine = z.infer<typeof newLineSchema>;

export const lineChangeSchema = lineFields.partial().extend({ version: z.int().min(0) });
export type LineChange = z.infer<typeof lineChangeSchema>;

export const actionFilterSchema = z.object({
  state: z.enum(['open', 'done']).default('open'),
  limit: z.coerce.number().int().min(1).max(200).default(100),
  offset: z.coerce.number().int().min(0).max(1_000_000).default(0),
});
export type ActionFilter = z.infer<typeof actionFilterSchema>;

export const meetingLabelSchema = z.object({ recording_id: z.uuid(), title: z.string(), held_at: z.iso.datetime() });

export const actionListSchema = z.object({
  items: z.array(trackedLineSchema.extend({ ...meetingLabelSchema.shape, can_edit: z.boolean() })),
  next_offset: z.int().nullable(),
});
export type ActionList = z.infer<typeof actionListSchema>;

export const chatStatusSchema = z.object({
  model: z.string().nullable(),
  text_sent_to: z.string().nullable().describe('The host that gets transcripts and questions'),
});
export type ChatStatus = z.infer<typeof chatStatusSchema>;
