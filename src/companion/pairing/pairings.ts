import { hostname } from 'node:os';
import {
  type CompanionState,
  controlSecretSchema,
  redeemedSchema,
  stateReceiptSchema,
} from '../../protocol/companion.ts';
import { MAX_NAME_LENGTH } from '../../protocol/limits.ts';
import { callBackend } from '../backend/connection.ts';
import { oneAtATime } from '../one-at-a-time.ts';
import type { SecretStore } from '../secrets/types.ts';
import { bodyOf, callAsPairing, isBrokenTrust, PairingEnded } from './calls.ts';
import { allPairings, NO_TRUST, type Pairing, readTrust, type Trust, writeTrust } from './stored-pairings.ts';

// Half of a control secret's life.
const RENEW_AFTER_MS = 6 * 60 * 60 * 1000;

/** Holds the stored trust, and makes every change to it, one at a time. */
export class Pairings {
  /** How far the server's clock is ahead of ours. Control tokens go by the server's. */
  clockOffsetMs = 0;
  readonly #store: SecretStore;
  readonly #device: { name: string; port: number };
  readonly #inTurn = oneAtATime();
  #trust = NO_TRUST;
  #upkeep = new AbortController();

  constructor(store: SecretStore, port: number) {
    this.#store = store;
    this.#device = { name: hostname().slice(0, MAX_NAME_LENGTH) || 'Computer', port };
  }

  get current(): Pairing | null {
    return this.#trust.current;
  }

  load(): Promise<void> {
    return this.#inTurn(async () => {
      this.#trust = await readTrust(this.#store);
    });
  }

  /** Redeems, stores, then confirms. Until the last step is stored, the pairing from before stays in force (C10). */
  pair(origin: string, grant: string): Promise<Pairing> {
    return this.#aheadOfUpkeep(async () => {
      const answer = await callBackend(
        { origin, pin: null },
        { path: '/companion/redeem', body: { grant, ...this.#device } },
      );
      const redeemed = redeemedSchema.safeParse(bodyOf(answer)).data;
      if (!redeemed) throw new Error('That is not a Subrosa server.');

      const pairing = { ...redeemed, origin, pin: answer.pin, renew_at: Date.now() + RENEW_AFTER_MS };
      await this.#save({ pending: pairing, retired: this.#retiredWith(this.#trust.pending) });
      await this.#confirm(pairing);
      return pairing;
    });
  }

  /** Finishes what a crash interrupted, tells the server our state, and renews the control secret when it is due. */
  keepUp(state: CompanionState): Promise<void> {
    const { signal } = this.#upkeep;
    return this.#inTurn(async () => {
      // If it fails, the earlier pairing simply goes on.
      if (this.#trust.pending) await this.#confirm(this.#trust.pending).catch(() => {});
      const { current } = this;
      if (!current) return;
      const receipt = stateReceiptSchema.parse(
        await callAsPairing(current, 'state', { state, ...this.#device }, signal),
      );
      this.clockOffsetMs = Date.parse(receipt.server_time) - Date.now();
      // The versions differ when a renewal was never heard or never stored.
      if (Date.now() < current.renew_at && receipt.secret_version === current.secret_version) return;
      const renewed = controlSecretSchema.parse(await callAsPairing(current, 'control-secret', {}, signal));
      // In memory first: the old secret is dead, even if a full disk keeps us from storing the new one.
      this.#trust = { ...this.#trust, current: { ...current, ...renewed, renew_at: Date.now() + RENEW_AFTER_MS } };
      await this.#save({});
    });
  }

  /** Tells earlier servers that their pairings are over. One that cannot be reached is told next time. */
  async revokeRetired(): Promise<void> {
    for (const old of this.#trust.retired) {
      if (!(await this.#revoke(old))) continue;
      await this.#inTurn(async () => {
        const { retired } = this.#trust;
        if (retired.includes(old)) await this.#save({ retired: retired.filter((other) => other !== old) });
      });
    }
  }

  /** Forgets all trust, and gives the function that then tells the servers (C13) and lists those that it could not. */
  forget(): Promise<() => Promise<string[]>> {
    return this.#aheadOfUpkeep(async () => {
      const forgotten = allPairings(this.#trust);
      await this.#store.clear();
      this.#trust = NO_TRUST;
      const tell = (pairing: Pairing): Promise<string[]> =>
        callAsPairing(pairing, 'disconnect').then(
          () => [],
          (error: unknown) => (error instanceof PairingEnded ? [] : [pairing.origin]),
        );
      return async () => (await Promise.all(forgotten.map(tell))).flat();
    });
  }

  /** What the user asks for does not wait for a server that is not answering. */
  #aheadOfUpkeep<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#upkeep.abort();
    this.#upkeep = new AbortController();
    return this.#inTurn(work);
  }

  async #save(changes: Partial<Trust>): Promise<void> {
    const trust = { ...this.#trust, ...changes };
    await writeTrust(this.#store, trust);
    this.#trust = trust;
  }

  #retiredWith(pairing: Pairing | null): Pairing[] {
    return pairing ? [...this.#trust.retired, pairing] : this.#trust.retired;
  }

  async #confirm(pending: Pairing): Promise<void> {
    try {
      await callAsPairing(pending, 'confirm');
      await this.#save({ current: pending, pending: null, retired: this.#retiredWith(this.current) });
    } catch (error) {
      // Retired, not just forgotten: its server may have confirmed it without our hearing.
      await this.#save({ pending: null, retired: this.#retiredWith(pending) });
      throw error;
    }
  }

  /** Whether there is nothing more to try. */
  async #revoke(old: Pairing): Promise<boolean> {
    const { current } = this;
    // The old credential may go only to the old certificate. Where that has changed, the new pairing speaks for it.
    const successor = current?.origin === old.origin && current.pin !== old.pin ? current : null;
    try {
      if (successor) await callAsPairing(successor, 'confirm', { replaces: old.pairing_id });
      else await callAsPairing(old, 'disconnect');
      return true;
    } catch (error) {
      return isBrokenTrust(error);
    }
  }
}
