import type { Logger } from '../logging/logger.ts';
import type { CompanionState } from '../protocol/companion.ts';
import { errorMessage } from '../system-errors.ts';
import { CertificateChanged } from './backend/connection.ts';
import { PairingEnded } from './pairing/calls.ts';
import type { Pairings } from './pairing/pairings.ts';

const BEAT_MS = 20_000;
const RETRY_MS = 5000;

type Condition = 'up' | 'down' | 'certificate-changed' | 'revoked';

function conditionAfter(error: unknown): Condition {
  if (error instanceof PairingEnded) return 'revoked';
  return error instanceof CertificateChanged ? 'certificate-changed' : 'down';
}

interface Hooks {
  /** Runs before each beat, and gives the state to report. */
  before(): Promise<CompanionState>;
  after(): Promise<void>;
}

/** Keeps in touch with the paired server, which then knows our state even when the browser cannot reach us. */
export class Heartbeat {
  readonly #pairings: Pairings;
  readonly #log: Logger;
  readonly #hooks: Hooks;
  #failure: { pairingId: string | undefined; error: unknown } | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isBeating = false;
  #isDue = false;
  #isStopped = false;

  constructor(pairings: Pairings, log: Logger, hooks: Hooks) {
    this.#pairings = pairings;
    this.#log = log;
    this.#hooks = hooks;
  }

  /** What the last attempt with the present pairing found. */
  get link(): { condition: Condition; reason?: string } {
    const failure = this.#failure;
    if (!failure || failure.pairingId !== this.#pairings.current?.pairing_id) return { condition: 'up' };
    return { condition: conditionAfter(failure.error), reason: errorMessage(failure.error) };
  }

  /** Beats as soon as it can, and from then on. Never rejects. */
  async beat(): Promise<void> {
    this.#isDue = true;
    if (this.#isBeating) return;
    this.#isBeating = true;
    clearTimeout(this.#timer);
    while (this.#isDue && !this.#isStopped) {
      this.#isDue = false;
      await this.#beatOnce().catch((error: unknown) => this.#log.warn({ err: error }, 'Upkeep failed'));
    }
    this.#isBeating = false;
    if (!this.#isStopped)
      this.#timer = setTimeout(() => this.beat(), this.link.condition === 'down' ? RETRY_MS : BEAT_MS);
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  async #beatOnce(): Promise<void> {
    const state = await this.#hooks.before();
    const pairingId = this.#pairings.current?.pairing_id;
    try {
      await this.#pairings.keepUp(state);
      this.#failure = undefined;
    } catch (error) {
      if (conditionAfter(error) !== this.link.condition) this.#log.warn({ err: error }, 'The server cannot be used');
      this.#failure = { pairingId, error };
    }
    await this.#hooks.after();
    await this.#pairings.revokeRetired();
  }
}
