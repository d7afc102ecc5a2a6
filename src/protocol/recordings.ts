import { z } from 'zod';
import { dateSourceSchema, fileDigestSchema, fileOriginSchema, ifDuplicateSchema } from './importing.ts';
import { tagSchema } from './library.ts';
import { MAX_PARTIES, MAX_SPEAKERS, MAX_TAGS, MAX_TITLE_LENGTH } from './limits.ts';
import { statedLanguageSchema } from './models.ts';
import { meetingRoleSchema } from './sharing.ts';
import { labelSchema } from './text.ts';
import { speakerSchema } from './transcripts.ts';

export const liveTrackSchema = z.enum(['mic', 'system']);
export type LiveTrack = z.infer<typeof liveTrackSchema>;

export type PartyTrack = `party-${number}`;

/** The parties of a file that is read apart, in the order in which they are found. */
export const PARTY_TRACKS = Array.from({ length: MAX_PARTIES }, (_, index): PartyTrack => `party-${index}`);

/** What a passage was heard on. */
export type HeardTrack = LiveTrack | PartyTrack;
export const heardTrackSchema = z.enum<HeardTrack[]>([...liveTrackSchema.options, ...PARTY_TRACKS]);

export const trackSchema = z.enum(['file', ...liveTrackSchema.options]);
export type Track = z.infer<typeof trackSchema>;

export const recordingStatusSchema = z.enum(['recording', 'queued', 'processing', 'ready', 'failed']);
export type RecordingStatus = z.infer<typeof recordingStatusSchema>;

const addedAudioSchema = z.enum(['uploading', 'packing', 'failed']);
export type AddedAudio = z.infer<typeof addedAudioSchema>;

export const recordingSchema = z.object({
  id: z.uuid(),
  title: z.string(),
  suggested_title: z.string().nullable().describe('For those who may rename it, while its title says nothing of it'),
  gist: z.string().nullable().describe('One line on what it was about'),
  status: recordingStatusSchema.describe('`recording` until the upload is finished'),
  source: z.enum(['file', 'live']).nullable().describe('Null until the first piece says which'),
  takes_audio: z
    .boolean()
    .describe(
      'True while audio is uploaded, and for some days after a live one was finished with gaps or by the server',
    ),
  shared_microphone: z.boolean(),
  created_at: z.iso.datetime(),
  held_at: z.iso
    .datetime()
    .describe('When it took place: the date of its file or else `created_at`, until a user changes it'),
  date_source: dateSourceSchema.nullable().describe('Where `held_at` came from; null while it is `created_at`'),
  binned_at: z.iso.datetime().nullable(),
  tags: z.array(z.string()),
  owner: z.string().describe('A username'),
  role: meetingRoleSchema.describe('What you may do with it'),
  is_shared: z.boolean(),
  is_text_only: z.boolean().describe('It came as a transcript, or its audio was deleted'),
  is_transcript_imported: z.boolean().describe('Its words came from a transcript file'),
  added_audio: addedAudioSchema
    .nullable()
    .describe('The state of audio that is being added to its transcript. If that has `failed`, `error` says why'),
  duplicate_of: z.uuid().nullable().describe('An earlier meeting of yours that came from the same file'),
  duration: z.number().nullable().describe('Seconds, once known'),
  error: z.string().nullable().describe('Why processing, or the live transcript, failed; for people'),
  error_code: z.string().nullable(),
  warning: z.string().nullable().describe('Something to know about a ready transcript, such as a truncated file'),
  is_other_language: z.boolean().describe('An English-only model transcribed it, and it does not seem to be English'),
  is_improving: z
    .boolean()
    .describe('It is `ready`, and a better transcript is being made to take the place of this one'),
  progress: z
    .object({ fraction: z.number().nullable(), seconds_left: z.number().nullable() })
    .nullable()
    .describe('While `processing` or `is_improving`; each figure is null until it can be estimated'),
  file_name: z.string().nullable(),
  file_size: z.int().nullable(),
  has_audio: z.boolean().describe('Whether the audio route can play it yet'),
  audio_type: z
    .enum(['audio/ogg', 'audio/wav'])
    .nullable()
    .describe('A live recording is WAV until its Opus copy is made'),
  speakers: z.array(speakerSchema),
  stated_speakers: z.int().nullable().describe('How many people spoke, if a user has said'),
  is_count_doubtful: z
    .boolean()
    .describe('One speaker more or fewer would fit nearly as well, and no user has said how many spoke'),
  can_regroup: z.boolean().describe('Whether its voices are stored'),
  model: z.string().nullable().describe('The model that transcribed it'),
  stated_language: z.string().nullable().describe('A code or `auto`, if a user has said what it is held in'),
  language: z.string().nullable().describe('An ISO 639 code; null when the model does not tell'),
  revision: z.int().describe('Goes up whenever the segments of the final transcript change'),
});
export type Recording = z.infer<typeof recordingSchema>;

export const duplicateSchema = z.object({ recording: recordingSchema.nullable() });

export const recordingListSchema = z.object({
  items: z.array(recordingSchema),
  next_cursor: z.string().nullable().describe('Pass as `cursor` for older meetings'),
});
export type RecordingList = z.infer<typeof recordingListSchema>;

export const recordingFilterSchema = z.object({
  cursor: z
    .string()
    .regex(/^(\d{1,15}_[\w-]{36})?$/, 'must be a next_cursor from this list')
    .optional(),
  limit: z.coerce.number().int().min(1).max(500).default(100),
  scope: z.enum(['all', 'own', 'shared', 'bin']).default('own').describe('`all` is your own and those shared with you'),
  tag: tagSchema.optional(),
  order: z.enum(['held', 'added']).default('held').describe('By `held_at`, or by `created_at`'),
});
export type RecordingFilter = z.infer<typeof recordingFilterSchema>;

const sharedMicrophoneSchema = z.boolean().describe('Several people speak into the microphone, not only the user');

const speakerCountSchema = z.int().min(1).max(MAX_SPEAKERS);

export const regroupSchema = z.object({ speakers: speakerCountSchema.nullable().describe('Null has them counted') });

export const reprocessSchema = regroupSchema
  .extend({
    language: statedLanguageSchema.nullable().describe('Null leaves it to the owner’s and the server’s setting'),
  })
  .partial();
export type Reprocess = z.infer<typeof reprocessSchema>;

export const createRecordingSchema = fileOriginSchema.extend({
  shared_microphone: sharedMicrophoneSchema.optional(),
  id: z.uuid().toLowerCase().optional().describe('A UUID of your own makes the call repeatable'),
  title: labelSchema(MAX_TITLE_LENGTH).optional(),
  file_name: labelSchema(MAX_TITLE_LENGTH).optional().describe('Gives the title when there is none'),
  file_size: z.int().min(0).optional().describe('Lets the server refuse an empty or oversized file at once'),
  file_digest: fileDigestSchema.optional(),
  if_duplicate: ifDuplicateSchema.optional(),
  speakers: speakerCountSchema.optional().describe('How many people spoke, if known'),
  language: statedLanguageSchema.optional(),
});
export type CreateRecording = z.infer<typeof createRecordingSchema>;

export const updateRecordingSchema = z
  .strictObject({
    title: labelSchema(MAX_TITLE_LENGTH),
    shared_microphone: sharedMicrophoneSchema,
    held_at: z.iso
      .datetime({ offset: true })
      .refine((time) => Date.parse(time) >= 0 && Date.parse(time) < Date.UTC(3000), 'must be from 1970 to 2999'),
    tags: z.array(tagSchema).max(MAX_TAGS, `must be at most ${MAX_TAGS}`),
    confirmed_speakers: z
      .int()
      .min(1)
      .describe('Says that it has the right number of speakers. If it has another number than this, the answer is 409'),
    previous: z
      .object({ title: z.string(), held_at: z.string(), tags: z.array(z.string()) })
      .partial()
      .describe('Values as you read them. If one has changed since, the answer is 409'),
  })
  .partial();
export type UpdateRecording = z.infer<typeof updateRecordingSchema>;

export const byteRangeSchema = z.object({ start: z.int(), end: z.int().describe('Exclusive') });
export type ByteRange = z.infer<typeof byteRangeSchema>;

export const storedRangesSchema = z.object({ ranges: z.array(byteRangeSchema) });

export const finishRecordingSchema = z.object({
  lengths: z.partialRecord(trackSchema, z.int().min(0)).describe('Bytes by track'),
  starts: z
    .partialRecord(liveTrackSchema, z.int().min(0))
    .optional()
    .describe('The offset at which a late track began'),
  allow_gaps: z.boolean().optional().describe('Finish although some ranges never came; they read as zeros'),
});
export type FinishRecording = z.infer<typeof finishRecordingSchema>;

export const missingRangeSchema = byteRangeSchema.extend({ track: trackSchema });
export type MissingRange = z.infer<typeof missingRangeSchema>;
