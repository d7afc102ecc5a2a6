import { jwtVerify } from 'jose/jwt/verify';
import {
  CONTROL_TOKEN,
  type ControlAction,
  type ControlClaims,
  controlClaimsSchema,
} from '../../protocol/companion.ts';
import type { Pairing } from '../pairing/stored-pairings.ts';

async function claimsOf(token: string, pairing: Pairing, now: number): Promise<ControlClaims | undefined> {
  try {
    const options = { algorithms: ['HS256'], audience: CONTROL_TOKEN.audience, currentDate: new Date(now) };
    return controlClaimsSchema.parse((await jwtVerify(token, Buffer.from(pairing.control_secret), options)).payload);
  } catch {
    return undefined;
  }
}

/** Decides whether a page's token allows an action (C20). */
export class ControlTokens {
  /** One for each press of a button, so it stays small. */
  readonly #spent = new Set<string>();
  /** Spent tokens are not remembered over a restart, so none from before it may change anything. */
  readonly #startedAt = Date.now();

  /** Times in a token are the server's, whose clock is `clockOffsetMs` ahead of ours. */
  async allows(token: string, pairing: Pairing, action: ControlAction, clockOffsetMs: number): Promise<boolean> {
    const now = Date.now() + clockOffsetMs;
    const claims = await claimsOf(token, pairing, now);
    const isValid =
      claims !== undefined &&
      claims.origin === pairing.origin &&
      claims.pairing_id === pairing.pairing_id &&
      claims.secret_version === pairing.secret_version &&
      claims.exp - claims.iat <= CONTROL_TOKEN.seconds &&
      claims.actions.includes(action) &&
      Date.parse(pairing.secret_expires_at) > now;
    return isValid && (action.endsWith(':read') || this.#spend(claims, clockOffsetMs));
  }

  #spend({ jti, issued_at_ms }: ControlClaims, clockOffsetMs: number): boolean {
    if (issued_at_ms < this.#startedAt + clockOffsetMs || this.#spent.has(jti)) return false;
    this.#spent.add(jti);
    return true;
  }
}
