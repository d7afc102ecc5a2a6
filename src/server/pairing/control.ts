import { randomBytes, randomUUID } from 'node:crypto';
import { SignJWT } from 'jose';
import { CONTROL_TOKEN, type ControlAction, type ControlClaims, type ControlSecret } from '../../protocol/companion.ts';
import { ApiError } from '../http/errors.ts';
import type { SecretBox } from '../platform/secrets.ts';
import type { PairingRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';

const SECRET_MS = 12 * 60 * 60 * 1000;

interface NewControlSecret {
  columns: Pick<PairingRow, 'control_secret' | 'secret_version' | 'secret_expires_at'>;
  /** For the Companion, and nobody else. */
  shown: ControlSecret;
}

export async function newControlSecret(secrets: SecretBox, secret_version: number): Promise<NewControlSecret> {
  const secret = randomBytes(32).toString('base64url');
  const expiresAt = Date.now() + SECRET_MS;
  return {
    columns: { control_secret: await secrets.seal(secret), secret_version, secret_expires_at: expiresAt },
    shown: { control_secret: secret, secret_version, secret_expires_at: new Date(expiresAt).toISOString() },
  };
}

/** What a page shows to the Companion: short-lived, and bound to origin, pairing, secret version and actions (C20). */
export async function signControlToken(
  { secrets, settings }: Services,
  pairing: PairingRow,
  actions: ControlAction[],
): Promise<string> {
  if (pairing.secret_expires_at < Date.now()) {
    throw new ApiError('not_ready', 'That Companion has been out of touch. Start it, and try again.');
  }
  const iat = Math.floor(Date.now() / 1000);
  const claims: ControlClaims = {
    jti: randomUUID(),
    iat,
    exp: iat + CONTROL_TOKEN.seconds,
    issued_at_ms: Date.now(),
    token_type: 'companion_control',
    origin: settings.origin,
    pairing_id: pairing.id,
    secret_version: pairing.secret_version,
    actions,
  };
  return new SignJWT(claims)
    .setAudience(CONTROL_TOKEN.audience)
    .setProtectedHeader({ alg: 'HS256' })
    .sign(Buffer.from(await secrets.open(pairing.control_secret)));
}
