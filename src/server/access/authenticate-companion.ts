import type { FastifyRequest } from 'fastify';
import { ApiError } from '../http/errors.ts';
import type { Database, PairingRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';
import { bearerOf } from './authenticate.ts';
import { digestOf } from './digest.ts';
import { isInForce } from './pairings.ts';

/** Browsers add these headers and pages cannot take them away, so no page can get a Companion's secrets (C18). */
export function refuseBrowsers({ headers }: FastifyRequest): void {
  if (headers.origin === undefined && headers.cookie === undefined) return;
  throw new ApiError('forbidden', 'Only a Companion can call this, not a browser.');
}

export function pairingEnded(): ApiError {
  return new ApiError('unauthenticated', 'This pairing has ended. Pair again.');
}

function findPairing(db: Database, column: 'id' | 'credential_digest', value: string): Promise<PairingRow | undefined> {
  return db
    .selectFrom('pairings')
    .innerJoin('users', 'users.id', 'user_id')
    .selectAll('pairings')
    .where(`pairings.${column}`, '=', value)
    .where('is_active', '=', 1)
    .where(isInForce())
    .executeTakeFirst();
}

/** The pairing whose credential the request carries, confirmed or not. */
export async function pairingByCredential({ db }: Services, request: FastifyRequest): Promise<PairingRow> {
  const pairing = await findPairing(db, 'credential_digest', digestOf(bearerOf(request) ?? ''));
  if (!pairing) throw pairingEnded();
  return pairing;
}

/** Undefined unless the request carries a Companion token. Its pairing and secret version revoke it; nothing else does (T7). */
export async function pairingByToken(
  { db, tokens }: Services,
  request: FastifyRequest,
): Promise<PairingRow | undefined> {
  const token = bearerOf(request);
  const claims = token ? await tokens.verify(token, 'companion', request.arrivedAt) : null;
  if (!claims) return undefined;
  const pairing = await findPairing(db, 'id', claims.pairing_id);
  if (!pairing || pairing.secret_version !== claims.secret_version) throw pairingEnded();
  return pairing;
}
