import { z } from 'zod';
import { AUTOMATIC, LANGUAGES } from './model-names.ts';

const codeSchema = z.enum(LANGUAGES, 'must be a two-letter code that Whisper knows, such as de');

export const languageSchema = codeSchema
  .nullable()
  .describe('What Whisper and a transcription endpoint expect to hear; null lets them tell');

export const statedLanguageSchema = z
  .enum([AUTOMATIC, ...LANGUAGES], 'must be auto, or a two-letter code that Whisper knows, such as de')
  .describe(
    'What the meeting is held in. `auto` has it told from the speech, whatever its owner or the server has set',
  );

export const ownLanguageSchema = z.object({
  language: codeSchema.nullable().describe('What your meetings are held in; null leaves it to the server'),
});

export const languageSettingsSchema = ownLanguageSchema.extend({
  server_language: languageSchema,
  is_english_only: z.boolean().describe('The model in use knows no other language'),
});
export type LanguageSettings = z.infer<typeof languageSettingsSchema>;

const modelSchema = z.object({
  id: z.string(),
  kind: z.enum(['recogniser', 'voice', 'text']),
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
  items: z.array(modelSchema).describe('The models for words and voices'),
  text_models: z.array(modelSchema).describe('The models that find by meaning. At most one is in use'),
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

export const usualLanguagesSchema = z
  .array(codeSchema)
  .min(1, 'must name at least one language')
  .max(LANGUAGES.length)
  .describe('What people on this server meet in');

const plannedModelSchema = modelSchema.pick({ id: true, name: true, is_active: true }).extend({
  kind: modelSchema.shape.kind.exclude(['text']),
  download_bytes: z.int().describe('0 if it is installed'),
  speed: z.number().nullable().describe('Expected on this machine, in times real time. Null for a voice model'),
  is_speed_estimated: z.boolean().describe('The speed rests on no measurement of this model'),
});
export type PlannedModel = z.infer<typeof plannedModelSchema>;

export const modelPlanSchema = z.object({
  words: plannedModelSchema,
  fallback: plannedModelSchema.nullable().describe('Takes the place of `words` if that fails'),
  voices: plannedModelSchema,
});
export type ModelPlan = z.infer<typeof modelPlanSchema>;

const setupStepSchema = modelTaskSchema.extend({
  name: z.string(),
  kind: plannedModelSchema.shape.kind,
  state: z.enum(['waiting', 'running', 'done', 'failed']),
  error: z.string().nullable().describe('Why it failed, at `step`'),
});
export type SetupStep = z.infer<typeof setupStepSchema>;

export const modelSetupSchema = z.object({
  is_offered: z.boolean().describe('Whether the first screen shows it to admins'),
  languages: z.array(z.string()).describe('What an admin has said that people meet in'),
  steps: z.array(setupStepSchema).describe('Of the set-up that is running, or of the last one until it is dismissed'),
});
export type ModelSetup = z.infer<typeof modelSetupSchema>;

export const redoOfferSchema = z.object({
  count: z.int().describe('Your meetings that a weaker model transcribed, and that still have audio'),
  is_dismissed: z.boolean().describe('You have declined, for the model that is in use'),
});
export type RedoOffer = z.infer<typeof redoOfferSchema>;
