import { z } from 'zod';
import { LANGUAGES } from './model-names.ts';

export const languageSchema = z
  .enum(LANGUAGES, 'must be a two-letter code that Whisper knows, such as de')
  .nullable()
  .describe('What Whisper and a transcription endpoint expect to hear; null lets them tell');

const modelSchema = z.object({
  id: z.string(),
  kind: z.enum(['recogniser', 'voice']),
  name: z.string(),
  description: z.string(),
  download_bytes: z.int().nullable().describe('Null if it is built in, or no longer in the catalogue'),
  state: z.enum(['built-in', 'available', 'partly-downloaded', 'installed']),
  is_active: z.boolean(),
});
export type Model = z.infer<typeof modelSchema>;

const modelProgressSchema = z.object({
  step: z.enum(['waiting', 'downloading', 'verifying', 'unpacking', 'testing']),
  fraction: z.number().describe('Of this step, from 0 to 1'),
});
export type ModelProgress = z.infer<typeof modelProgressSchema>;

export const modelTaskSchema = modelProgressSchema.extend({
  model_id: z.string(),
  error: z.string().nullable().describe('Null while it runs'),
});
export type ModelTask = z.infer<typeof modelTaskSchema>;

export const modelListSchema = z.object({
  items: z.array(modelSchema),
  language: languageSchema,
  task: modelTaskSchema.nullable().describe('The installation that is running, or the last one if it failed'),
});
export type ModelList = z.infer<typeof modelListSchema>;

export const transcriptionStatusSchema = z.object({
  model: z.string(),
  is_built_in: z.boolean(),
  audio_sent_to: z.string().nullable().describe('The host of the transcription endpoint; null if audio stays here'),
});
export type TranscriptionStatus = z.infer<typeof transcriptionStatusSchema>;
