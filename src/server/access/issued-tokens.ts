import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { Session } from '../../protocol/security.ts';
import { toOneLine } from '../../protocol/text.ts';
import { addressOf } from '../http/address.ts';
import type { Claims, SignedToken, TokenType } from '../keys/tokens.ts';
import { SIGN_INS } from '../platform/locks.ts';
import type { Transaction, UserRow } from '../platform/tables.ts';
import { unguarded, write } from '../platform/transactions.ts';
import type { Services } from '../services.ts';
import { setSessionCookie } from './cookie.ts';
import { passOnCreations } from './creations.ts';
import { pruneExpired } from './revocation.ts';

const MAX_LISTED = 1000;

function deviceOf(request: FastifyRequest): { address: string; user_agent: string } {
  return { address: addressOf(request), user_agent: toOneLine(request.headers['user-agent']?.slice(0, 256) ?? '') };
}

/** Signs a token and lists it among the user's. The token itself is never stored. */
export async function issueToken(
  { db, tokens }: Services,
  request: FastifyRequest,
  user: UserRow,
  { type, seconds, name }: { type: TokenType; seconds: number; name?: string },
  alongside?: (tx: Transaction, jti: string) => Promise<void>,
): Promise<SignedToken> {
  const signed = await tokens.sign(user, type, seconds);
  const { jti, iat, exp, tv } = signed.claims;
  const row = {
    jti,
    user_id: user.id,
    token_version: tv,
    kid: signed.kid,
    created_at: iat * 1000,
    expires_at: exp * 1000,
  };
  await write(db, [SIGN_INS], async (tx) => {
    await pruneExpired(tx);
    await tx
      .insertInto('issued_tokens')
      .values({ ...row, type, name, ...deviceOf(request) })
      .execute();
    await alongside?.(tx, jti);
  });
  return signed;
}

/**
 * Keeps the calling browser signed in after all its user's tokens were revoked (T4).
 * The new cookie ends when the old one would have, or a stolen one could renew itself for ever.
 */
export async function replaceSession(
  services: Services,
  reply: FastifyReply,
  user: UserRow,
  old: Claims,
): Promise<void> {
  if (old.token_type !== 'session') return;
  const seconds = old.exp - Math.ceil(Date.now() / 1000);
  // The request has just revoked its own cookie.
  const fresh = await unguarded(() =>
    issueToken(services, reply.request, user, { type: 'session', seconds }, (tx, jti) =>
      passOnCreations(tx, user.id, old.jti, jti),
    ),
  );
  setSessionCookie(reply, fresh);
}

export async function listTokens({ db, keyring }: Services, user: UserRow, currentJti: string): Promise<Session[]> {
  const rows = await db
    .selectFrom('issued_tokens')
    .selectAll()
    .where('user_id', '=', user.id)
    .where('token_version', '=', user.token_version)
    .where('kid', 'in', Object.keys(keyring().keys))
    .where('expires_at', '>', Date.now())
    .orderBy('expires_at', 'desc')
    .limit(MAX_LISTED)
    .execute();
  return rows.map((row) => ({
    ...row,
    created_at: new Date(row.created_at).toISOString(),
    expires_at: new Date(row.expires_at).toISOString(),
    last_used_at: row.last_used_at === null ? null : new Date(row.last_used_at).toISOString(),
    is_current: row.jti === currentJti,
  }));
}

/** Notes each token's use at most once a minute, which keeps a write off nearly every request. */
export function lastUseRecorder({ db, log }: Services): (request: FastifyRequest, jti: string) => void {
  const recent = new LRUCache<string, true>({ max: 10_000, ttl: 60_000 });
  return (request, jti) => {
    if (recent.has(jti)) return;
    recent.set(jti, true);
    const use = { last_used_at: Date.now(), ...deviceOf(request) };
    write(db, [], (tx) => tx.updateTable('issued_tokens').set(use).where('jti', '=', jti).execute()).catch(
      (error: unknown) => log.warn({ err: error }, 'A last use could not be stored'),
    );
  };
}
