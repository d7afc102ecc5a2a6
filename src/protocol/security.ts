import { z } from 'zod';
import { passwordSchema } from './accounts.ts';
import { MAX_NAME_LENGTH, MAX_TOKEN_DAYS } from './limits.ts';
import { labelSchema } from './text.ts';

export const passwordAgainSchema = z.object({ password: passwordSchema });

/** A signed-in browser, or an API token. */
export const sessionSchema = z.object({
  jti: z.string(),
  type: z.enum(['session', 'api']),
  name: z.string().nullable().describe('Only named API tokens have one'),
  created_at: z.iso.datetime(),
  expires_at: z.iso.datetime(),
  last_used_at: z.iso.datetime().nullable().describe('To the minute'),
  address: z.string().describe('Where it was last used, or else made'),
  user_agent: z.string(),
  is_current: z.boolean(),
});
export type Session = z.infer<typeof sessionSchema>;

export const sessionListSchema = z.object({ items: z.array(sessionSchema) });
export type SessionList = z.infer<typeof sessionListSchema>;

export const createTokenSchema = passwordAgainSchema.extend({
  name: labelSchema(MAX_NAME_LENGTH),
  expires_in_days: z.int().min(1).max(MAX_TOKEN_DAYS),
});
export type CreateToken = z.infer<typeof createTokenSchema>;

export const newTokenSchema = z.object({
  access_token: z.string().describe('Shown once'),
  jti: z.string(),
  expires_at: z.iso.datetime(),
});

export const totpStateSchema = z.object({ enabled: z.boolean(), recovery_codes_left: z.int() });

export const totpEnrolmentSchema = z.object({ secret: z.string(), uri: z.string().describe('For a QR code') });
export type TotpEnrolment = z.infer<typeof totpEnrolmentSchema>;

export const recoveryCodesSchema = z.object({ recovery_codes: z.array(z.string()).describe('Shown once') });
export type RecoveryCodes = z.infer<typeof recoveryCodesSchema>;

export const signingKeysSchema = z.object({
  source: z.enum(['ring', 'SECRET_KEY']),
  items: z.array(
    z.object({ kid: z.string(), is_active: z.boolean(), created_at: z.string().nullable(), live_tokens: z.int() }),
  ),
});
export type SigningKeys = z.infer<typeof signingKeysSchema>;
