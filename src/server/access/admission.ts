import { pipeline, type Readable, Transform } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { ApiError } from '../http/errors.ts';
import { accountLock, type Lock, meetingLock, shared } from '../platform/locks.ts';
import type { Database } from '../platform/tables.ts';
import type { Guard } from '../platform/transactions.ts';
import type { Services } from '../services.ts';

const BYTES_BETWEEN_CHECKS = 256 * 1024;

/** A request's leave to go on, for as long as its credential, role and share stand. */
export class Admission implements Guard {
  readonly locks: Lock[];
  readonly #services: Services;
  readonly #request: FastifyRequest;
  readonly #gate: Gate;
  /** Kept, because a revoked token is forgotten once it has expired. */
  #refusal: ApiError | undefined;
  #isChecked = false;

  constructor(services: Services, request: FastifyRequest, gate: Gate, userId: string) {
    this.locks = [accountLock(userId), ...(request.recording ? [meetingLock(request.recording.id)] : [])].map(shared);
    this.#services = services;
    this.#request = request;
    this.#gate = gate;
  }

  async #askGate(db: Database): Promise<FastifyRequest> {
    if (this.#refusal) throw this.#refusal;
    // The gate leaves what it finds on the request, and the handler must not see that change under it.
    const asNow: FastifyRequest = Object.create(this.#request);
    await this.#gate({ ...this.#services, db }, asNow).catch((error: unknown) => {
      if (error instanceof ApiError) this.#refusal = error;
      throw error;
    });
    return asNow;
  }

  /** Throws what the gate would now. */
  async confirm(): Promise<void> {
    await this.#askGate(this.#services.db);
  }

  /** For a request that may have found nothing to write. */
  async confirmUnlessChecked(): Promise<void> {
    if (!this.#isChecked) await this.confirm();
  }

  /** At the start of each write, which then sees the caller and the meeting as they are now. */
  async check(tx: Database): Promise<void> {
    this.#isChecked = true;
    const { caller, recording } = await this.#askGate(tx);
    Object.assign(this.#request, { caller, recording });
  }

  /** The same bytes, which break off once the gate refuses. */
  whileAdmitted(download: Readable): Readable {
    let unchecked = 0;
    const checked = new Transform({
      transform: (chunk: Buffer, _encoding, done) => {
        unchecked += chunk.length;
        if (unchecked <= BYTES_BETWEEN_CHECKS) return done(null, chunk);
        unchecked = chunk.length;
        this.confirm().then(() => done(null, chunk), done);
      },
    });
    // A failure reaches the response through `checked`.
    return pipeline(download, checked, () => undefined);
  }
}

/** Throws unless the request may go on. What it learns of the caller is left on the request. */
export type Gate = (services: Services, request: FastifyRequest) => Promise<unknown>;
