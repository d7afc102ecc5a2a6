import { z } from 'zod';
import { MAX_INVITATION_DAYS, MAX_NAME_LENGTH } from './limits.ts';
import { labelSchema } from './text.ts';

export const roleSchema = z.enum(['owner', 'admin', 'user']);
export type Role = z.infer<typeof roleSchema>;

export const usernameSchema = labelSchema(MAX_NAME_LENGTH);

/** Any password as typed. The rules for a new one are the server's, which explains a refusal. */
export const passwordSchema = z.string().max(4096);

export const userSchema = z.object({
  id: z.uuid(),
  username: z.string(),
  role: roleSchema,
  is_active: z.boolean(),
  must_change_password: z.boolean().describe('An admin set the password. Nothing else works until it is changed'),
  totp_enabled: z.boolean(),
});
export type User = z.infer<typeof userSchema>;

export const userListSchema = z.object({ items: z.array(userSchema) });

export const credentialsSchema = z.object({ username: usernameSchema, password: passwordSchema });
export type Credentials = z.infer<typeof credentialsSchema>;

export const signInSchema = credentialsSchema.extend({
  totp: z.string().max(100).nullish().describe("An authenticator's code, or a recovery code"),
});
export type SignIn = z.infer<typeof signInSchema>;

export const createUserSchema = credentialsSchema.extend({ role: roleSchema.default('user') });

export const updateUserSchema = z
  .strictObject({ password: passwordSchema, is_active: z.boolean(), role: roleSchema })
  .partial();
export type UpdateUser = z.infer<typeof updateUserSchema>;

export const changePasswordSchema = z.object({ current_password: passwordSchema, new_password: passwordSchema });

export const createInvitationSchema = z.object({
  role: roleSchema.default('user'),
  expires_in_days: z.int().min(1).max(MAX_INVITATION_DAYS).default(7),
});
export type CreateInvitation = z.infer<typeof createInvitationSchema>;

export const invitationSchema = z.object({
  id: z.uuid(),
  role: roleSchema,
  invited_by: z.string(),
  expires_at: z.iso.datetime(),
});
export type Invitation = z.infer<typeof invitationSchema>;

export const newInvitationSchema = invitationSchema.extend({
  url: z.string().describe('Shown once. Its fragment is the `token`, which browsers keep out of requests'),
});

export const invitationTokenSchema = z.object({ token: z.string().max(200) });
export const acceptInvitationSchema = credentialsSchema.extend(invitationTokenSchema.shape);
