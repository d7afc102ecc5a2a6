import { z } from 'zod';
import { MAX_NAME_LENGTH } from './limits.ts';
import { createRecordingSchema } from './recordings.ts';
import { labelSchema } from './text.ts';

/** All that a browser learns of a Companion's condition (C3). */
export const companionStateSchema = z.enum(['ready', 'recording', 'offline', 'needs_repair', 'pair_again']);
export type CompanionState = z.infer<typeof companionStateSchema>;

export const controlActionSchema = z.enum([
  'status:read',
  'devices:read',
  'levels:read',
  'recording:start',
  'recording:pause',
  'recording:resume',
  'recording:stop',
]);
export type ControlAction = z.infer<typeof controlActionSchema>;

// Between the browser and the server.

export const grantSchema = z.object({
  grant: z.string().max(200),
  api_protocol: z.string().max(20),
  api_host: z.string().max(1000),
  api_port: z.int(),
});
export type Grant = z.infer<typeof grantSchema>;

export const localTokenRequestSchema = z.object({
  actions: z.array(controlActionSchema).min(1).max(controlActionSchema.options.length),
  pairing_id: z.string().optional().describe('The newest confirmed pairing, if left out'),
});

export const localTokenSchema = z.object({ token: z.string(), expires_in: z.int() });

const deviceSchema = z.object({
  name: labelSchema(MAX_NAME_LENGTH).describe("The computer's name"),
  port: z.int().min(1).max(65_535).describe('Of its local API'),
});

export const pairingSchema = deviceSchema.extend({
  id: z.uuid(),
  is_confirmed: z.boolean().describe('Until its Companion confirms it, a pairing opens nothing, and soon expires'),
  state: companionStateSchema.describe('As last reported; `offline` after a minute without a report'),
  created_at: z.iso.datetime(),
  last_seen_at: z.iso.datetime(),
});
export type Pairing = z.infer<typeof pairingSchema>;

export const pairingListSchema = z.object({ items: z.array(pairingSchema) });

// Between the Companion and the server.

export const redeemSchema = deviceSchema.extend({ grant: grantSchema.shape.grant });

export const controlSecretSchema = z.object({
  control_secret: z.string().min(32).max(200),
  secret_version: z.int(),
  secret_expires_at: z.iso.datetime(),
});
export type ControlSecret = z.infer<typeof controlSecretSchema>;

export const redeemedSchema = controlSecretSchema.extend({
  pairing_id: z.uuid(),
  credential: z.string().regex(/^[\w-]{32,200}$/),
  user_id: z.uuid(),
  username: labelSchema(MAX_NAME_LENGTH),
});

export type Redeemed = z.infer<typeof redeemedSchema>;

export const confirmSchema = z.object({
  replaces: z
    .string()
    .max(100)
    .optional()
    .describe("This computer's earlier pairing with this server, which then ends"),
});

export const stateReportSchema = deviceSchema.extend({ state: companionStateSchema });
export const stateReceiptSchema = controlSecretSchema
  .pick({ secret_version: true })
  .extend({ server_time: z.iso.datetime() });

export const companionTokenSchema = z.object({ access_token: z.string().regex(/^[\w.-]+$/), expires_in: z.int() });

export const CONTROL_TOKEN = { audience: 'subrosa-companion', seconds: 120 };

export const controlClaimsSchema = z.object({
  jti: z.string().min(1),
  iat: z.number(),
  exp: z.number(),
  /** Finer than `iat`, to tell whether it was made before the Companion started. */
  issued_at_ms: z.number(),
  token_type: z.literal('companion_control'),
  origin: z.string(),
  pairing_id: z.string(),
  secret_version: z.int(),
  actions: z.array(z.string()),
});
export type ControlClaims = z.infer<typeof controlClaimsSchema>;

// Between the browser and the Companion.

export const pairCompleteSchema = grantSchema.extend({ pairing_code: z.string().max(100) });
export type PairComplete = z.infer<typeof pairCompleteSchema>;

export interface Paired {
  pairing_id: string;
}

export const startRecordingSchema = createRecordingSchema.pick({
  title: true,
  shared_microphone: true,
  language: true,
});
export type StartRecording = z.infer<typeof startRecordingSchema>;

export interface RecorderState {
  recording: { id: string; is_paused: boolean; seconds: number } | null;
  /** Audio in the spool for the present pairing. */
  waiting_seconds: number;
  /** A sentence for the user, such as that a device is gone or the disk is full. */
  problem: string | null;
}

/** The answer of `GET /status`, and of `POST /start`, `/pause`, `/resume` and `/stop`. */
export interface LocalStatus extends RecorderState {
  state: CompanionState;
}

export interface AudioDevice {
  id: string;
  name: string;
}

export interface AudioDevices {
  mic: AudioDevice[];
  system: AudioDevice[];
}

/** Peaks of the last tenth of a second or so, 0 to 1. Zero unless recording: nothing listens before that. */
export interface Levels {
  mic: number;
  system: number;
}
