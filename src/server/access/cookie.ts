import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { SignedToken } from '../keys/tokens.ts';

export const SESSION_COOKIE = '__Host-session';

const ATTRIBUTES = { path: '/', secure: true, httpOnly: true, sameSite: 'lax' } as const;

export function readSessionCookie(request: FastifyRequest): string | undefined {
  return parse(request.headers.cookie ?? '')[SESSION_COOKIE];
}

export function setSessionCookie(reply: FastifyReply, { token, claims }: SignedToken): void {
  reply.header('set-cookie', serialize(SESSION_COOKIE, token, { ...ATTRIBUTES, maxAge: claims.exp - claims.iat }));
}

export function clearSessionCookie(reply: FastifyReply): void {
  reply.header('set-cookie', serialize(SESSION_COOKIE, '', { ...ATTRIBUTES, maxAge: 0 }));
}
