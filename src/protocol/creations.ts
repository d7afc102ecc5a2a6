import { z } from 'zod';
import { roleSchema, userSchema } from './accounts.ts';

export const creationKindSchema = z.enum([
  'account',
  'invitation',
  'token',
  'pairing',
  'password_reset',
  'promotion',
  'reactivation',
]);
export type CreationKind = z.infer<typeof creationKindSchema>;

/** A way in that a token made, and that works without that token (T10). */
export const creationSchema = z.object({
  kind: creationKindSchema,
  id: z.string().describe('Of the invitation, token or pairing; otherwise of the account'),
  name: z.string().nullable().describe('Of the account, token or computer'),
  role: roleSchema.describe('That it opens now'),
  previous_role: roleSchema.nullable().describe('Before a promotion'),
  made_at: z.iso.datetime(),
  made_by: z.object({
    user_id: z.uuid(),
    username: z.string(),
    jti: z.string().nullable().describe('Null for what is older than this record'),
    address: z.string().nullable(),
  }),
  is_direct: z.boolean().describe('False if it was made with something else that these tokens made'),
});
export type Creation = z.infer<typeof creationSchema>;

export const creationFilterSchema = z.object({
  jti: z
    .string()
    .max(100)
    .optional()
    .describe('Only what this token made, even if it has ended. `current` is the calling one'),
});

export const creationListSchema = z.object({ items: z.array(creationSchema) });
export type CreationList = z.infer<typeof creationListSchema>;

const made = z.array(creationSchema).describe('What the revoked tokens made that still stands, newest first');

export const revokedSchema = z.object({ ok: z.literal(true), made });
export type Revoked = Pick<z.infer<typeof revokedSchema>, 'made'>;

export const changedUserSchema = userSchema.extend({ made });
