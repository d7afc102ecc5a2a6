import type { FastifyRequest } from 'fastify';
import { ApiError } from '../http/errors.ts';
import type { Claims, TokenType } from '../keys/tokens.ts';
import type { UserRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { readSessionCookie } from './cookie.ts';
import { userUnlessRevoked } from './revocation.ts';

export interface Caller {
  user: UserRow;
  claims: Claims;
}

export function notSignedIn(): ApiError {
  return new ApiError('unauthenticated', 'You are not signed in, or your sign-in has ended.');
}

export function bearerOf(request: FastifyRequest): string | undefined {
  return /^bearer\b\s*(.*)$/is.exec(request.headers.authorization ?? '')?.[1];
}

/** A bearer token, good or bad, is the only credential that counts once it is offered (O3). */
function offeredToken(request: FastifyRequest): { token: string | undefined; type: TokenType } {
  const bearer = bearerOf(request);
  return bearer === undefined ? { token: readSessionCookie(request), type: 'session' } : { token: bearer, type: 'api' };
}

/** A token need only have been unexpired when its request arrived: an import may take longer than a token lives. */
export async function authenticate(
  { db, tokens }: Services,
  request: FastifyRequest,
  time = request.arrivedAt,
): Promise<Caller> {
  const { token, type } = offeredToken(request);
  const claims = token ? await tokens.verify(token, type, time) : null;
  const user = claims && (await userUnlessRevoked(db, claims));
  if (!claims || !user) throw notSignedIn();
  return { user, claims };
}
