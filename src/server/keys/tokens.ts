import { randomUUID } from 'node:crypto';
import { decodeProtectedHeader, jwtVerify, SignJWT } from 'jose';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { type Keyring, secretFor } from './keyring.ts';

export type TokenType = 'session' | 'api';

const ALGORITHM = 'HS256';
const AUDIENCE = 'subrosa';
const MAX_TOKEN_LENGTH = 2048;

const commonSchema = z.object({ sub: z.string().min(1), jti: z.string().min(1), iat: z.number(), exp: z.number() });

const userClaimsSchema = commonSchema.extend({ token_type: z.enum(['session', 'api']), tv: z.int() });
export type Claims = z.infer<typeof userClaimsSchema>;

const companionClaimsSchema = commonSchema.extend({
  token_type: z.literal('companion'),
  pairing_id: z.string(),
  secret_version: z.int(),
});
type CompanionClaims = z.infer<typeof companionClaimsSchema>;

const claimsSchema = z.union([userClaimsSchema, companionClaimsSchema]);

type ClaimsOf<Type> = Type extends 'companion' ? CompanionClaims : Claims;

export interface SignedToken {
  token: string;
  kid: string;
  claims: Claims;
}

export interface Tokens {
  sign(user: { id: string; token_version: number }, type: TokenType, lifetimeSeconds: number): Promise<SignedToken>;
  signForCompanion(
    pairing: { id: string; user_id: string; secret_version: number },
    lifetimeSeconds: number,
  ): Promise<string>;
  /** Null unless it is of this type, unexpired at `time` and signed by a key still in the ring. Ignores revocation. */
  verify<Type extends TokenType | 'companion'>(
    token: string,
    type: Type,
    time?: number,
  ): Promise<ClaimsOf<Type> | null>;
}

interface CheckedSignature {
  kid: unknown;
  secret: string;
  claims: Claims | CompanionClaims;
}

export function createTokens(keyring: Keyring): Tokens {
  // Only the arithmetic is remembered: that this secret signed these claims. All that can change is checked anew.
  const checked = new LRUCache<string, CheckedSignature>({ max: 5000 });

  async function checkSignature(token: string, time: number): Promise<CheckedSignature | undefined> {
    const ring = keyring();
    try {
      const { kid } = decodeProtectedHeader(token);
      const secret = secretFor(ring, kid);
      if (!secret) return undefined;
      const { payload } = await jwtVerify(token, Buffer.from(secret), {
        algorithms: [ALGORITHM],
        audience: AUDIENCE,
        currentDate: new Date(time),
      });
      const signature = { kid, secret, claims: claimsSchema.parse(payload) };
      checked.set(token, signature);
      return signature;
    } catch {
      return undefined;
    }
  }

  async function signClaims<Own extends object>(
    sub: string,
    own: Own,
    lifetimeSeconds: number,
  ): Promise<{ token: string; kid: string; claims: Own & z.infer<typeof commonSchema> }> {
    const ring = keyring();
    const secret = secretFor(ring, ring.active);
    if (!secret) throw new Error('The active signing key is missing.');
    const iat = Math.floor(Date.now() / 1000);
    const claims = { ...own, sub, jti: randomUUID(), iat, exp: iat + lifetimeSeconds };
    const token = await new SignJWT(claims)
      .setAudience(AUDIENCE)
      .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid: ring.active })
      .sign(Buffer.from(secret));
    return { token, kid: ring.active, claims };
  }

  return {
    sign: (user, type, lifetimeSeconds) =>
      signClaims(user.id, { token_type: type, tv: user.token_version }, lifetimeSeconds),

    async signForCompanion({ id, user_id, secret_version }, lifetimeSeconds) {
      return (await signClaims(user_id, { token_type: 'companion', pairing_id: id, secret_version }, lifetimeSeconds))
        .token;
    },

    async verify(token, type, time = Date.now()) {
      if (token.length > MAX_TOKEN_LENGTH) return null;
      const signature = checked.get(token) ?? (await checkSignature(token, time));
      if (!signature || secretFor(keyring(), signature.kid) !== signature.secret) return null;
      const { claims } = signature;
      return claims.token_type === type && claims.exp * 1000 > time ? (claims as ClaimsOf<typeof type>) : null;
    },
  };
}
