import { z } from 'zod';

export const auditActionSchema = z.enum([
  'setup',
  'sign_in',
  'sign_in_failed',
  'code_requested',
  'sign_out',
  'request_refused',
  'password_changed',
  'password_reset',
  'totp_enabled',
  'totp_disabled',
  'recovery_codes_replaced',
  'recovery_code_used',
  'token_created',
  'token_revoked',
  'all_tokens_revoked',
  'creations_remain',
  'user_created',
  'role_changed',
  'user_deactivated',
  'user_reactivated',
  'invitation_created',
  'invitation_revoked',
  'invitation_accepted',
  'companion_pairing_begun',
  'companion_expired',
  'companion_paired',
  'companion_revoked',
  'key_rotated',
  'keys_pruned',
  'data_key_rotated',
  'everyone_signed_out',
  'meeting_exported',
  'meeting_deleted',
  'meeting_shared',
  'share_revoked',
  'meeting_binned',
  'meeting_restored',
  'audio_deleted',
  'audio_rule_changed',
  'all_meetings_exported',
  'voice_forgotten',
  'model_installed',
  'model_activated',
  'model_removed',
  'language_changed',
  'endpoint_set',
  'endpoint_removed',
  'backup_created',
  'backup_restored',
]);
export type AuditAction = z.infer<typeof auditActionSchema>;

export const auditEventSchema = z.object({
  id: z.int(),
  at: z.iso.datetime(),
  action: auditActionSchema,
  actor: z.string().nullable().describe('A username; null for the shell, and for someone not signed in'),
  target: z.string().nullable().describe('The user who was acted on'),
  address: z.string().nullable().describe('Null for the shell'),
  detail: z.string().nullable().describe('Never a title or any other content of a meeting'),
});
export type AuditEvent = z.infer<typeof auditEventSchema>;

export const auditFilterSchema = z.object({
  action: auditActionSchema.optional(),
  user_id: z.uuid().optional().describe('As actor or as target'),
  address: z.string().max(100).optional(),
  since: z.iso.datetime({ offset: true }).optional(),
  until: z.iso.datetime({ offset: true }).optional(),
  cursor: z.coerce.number().int().optional(),
});
export type AuditFilter = z.infer<typeof auditFilterSchema>;

export const auditPageSchema = z.object({ items: z.array(auditEventSchema), next_cursor: z.int().nullable() });
export type AuditPage = z.infer<typeof auditPageSchema>;
