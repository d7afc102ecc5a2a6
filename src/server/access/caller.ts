// What the gates have learnt of a request, for its route.
import type { FastifyRequest } from 'fastify';
import type { Lock } from '../platform/locks.ts';
import type { Database, PairingRow, RecordingRow, Transaction, UserRow } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Admission } from './admission.ts';
import type { Caller } from './authenticate.ts';

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller | null;
    pairing: PairingRow | null;
    recording: RecordingRow | null;
    arrivedAt: number;
    /** Null unless a user's or a Companion's credential let the request in. */
    admission: Admission | null;
  }
}

export function callerOf(request: FastifyRequest): Caller {
  if (!request.caller) throw new Error('This route uses a caller, but its access does not require one.');
  return request.caller;
}

/** A write that is given its caller as they are now, since a role may have changed while the request arrived. */
export function asCaller<Result>(
  db: Database,
  request: FastifyRequest,
  locks: Lock[],
  work: (tx: Transaction, user: UserRow) => Promise<Result>,
): Promise<Result> {
  return write(db, locks, (tx) => work(tx, callerOf(request).user));
}

export function recordingOf(request: FastifyRequest): RecordingRow {
  if (!request.recording) throw new Error('This route uses a recording, but its access does not name one.');
  return request.recording;
}

export function pairingOf(request: FastifyRequest): PairingRow {
  if (!request.pairing) throw new Error('This route uses a pairing, but its access does not require one.');
  return request.pairing;
}
