import type { FastifyRequest } from 'fastify';
import { addressOf } from '../http/address.ts';
import type { Actor } from '../platform/audit-trail.ts';

/** The caller, or the user that a request has just proved itself to be. */
export function actorOf(request: FastifyRequest, userId = request.caller?.user.id ?? request.pairing?.user_id): Actor {
  return { userId: userId ?? null, address: addressOf(request) };
}
