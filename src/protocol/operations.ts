import { z } from 'zod';

/** Counts and sizes only: what a meeting is about is not an admin's to know (A3). */
export const overviewSchema = z.object({
  version: z.string(),
  database: z.enum(['sqlite', 'postgresql']),
  audio_store: z.enum(['files', 's3']),
  data_key: z.enum(['file', 'DATA_ENCRYPTION_KEY']),
  disk: z.object({ free_bytes: z.number(), total_bytes: z.number() }).describe("Of the answering server's data folder"),
  queue: z.array(
    z.object({
      kind: z.string(),
      running: z.number(),
      waiting: z.number(),
      scheduled: z.number().describe('Not due yet, or to be tried again'),
    }),
  ),
  storage: z.array(
    z.object({ user_id: z.string(), username: z.string(), meetings: z.number(), audio_bytes: z.number() }),
  ),
});
export type Overview = z.infer<typeof overviewSchema>;
