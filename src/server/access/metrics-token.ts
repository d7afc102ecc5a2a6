import { timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import type { Settings } from '../platform/settings.ts';
import { digestOf } from './digest.ts';

export function hasMetricsToken({ metricsToken }: Settings, request: FastifyRequest): boolean {
  const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  if (!metricsToken || !given) return false;
  // Digests have one length, so the token's does not show in the time either.
  return timingSafeEqual(Buffer.from(digestOf(given)), Buffer.from(digestOf(metricsToken)));
}
