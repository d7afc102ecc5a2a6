import type { Logger } from '../logging/logger.ts';
import type { CompanionState, PairComplete, Paired } from '../protocol/companion.ts';
import { errorMessage } from '../system-errors.ts';
import type { ConfigFile } from './config.ts';
import { Heartbeat } from './heartbeat.ts';
import { Listener } from './local-api/listener.ts';
import { requestHandler } from './local-api/requests.ts';
import { uploadChannel } from './pairing/calls.ts';
import { CodeWindow } from './pairing/code-window.ts';
import { Pairings } from './pairing/pairings.ts';
import type { Pairing } from './pairing/stored-pairings.ts';
import { checkTarget } from './pairing/target.ts';
import type { Recorder } from './recorder/types.ts';
import { Refusal } from './refusal.ts';
import type { SecretStore } from './secrets/types.ts';
import type { LocalTrust } from './trust/types.ts';

const RECHECK_TRUST_MS = 5 * 60_000;

export interface Parts {
  port: number;
  log: Logger;
  config: ConfigFile;
  secrets: SecretStore;
  trust: LocalTrust;
  recorder: Recorder;
}

/** Keeps the pairing, the local port and the recorder in step with each other. */
export class Core {
  readonly parts: Parts;
  readonly pairings: Pairings;
  readonly codes = new CodeWindow(() => this.listener.update());
  readonly listener: Listener;
  readonly heartbeat: Heartbeat;
  /** Why the stored pairing could not be read. It is tried again, since a keychain may be unlocked later. */
  storeFault: string | null = null;
  trustFault: string | null = null;
  isRunning = false;
  #trustCheckedAt = 0;
  #followed: Pairing | null = null;

  constructor(parts: Parts) {
    const { port, log, trust, recorder, secrets } = parts;
    this.parts = parts;
    this.pairings = new Pairings(secrets, port);
    this.heartbeat = new Heartbeat(this.pairings, log, {
      before: () => this.#prepareBeat(),
      after: () => this.follow(),
    });
    const handle = requestHandler({
      port,
      recorder,
      pairing: () => this.usablePairing(),
      clockOffsetMs: () => this.pairings.clockOffsetMs,
      isCodeLive: () => this.codes.code !== null,
      completePairing: (request, origin) => this.#completePairing(request, origin),
      status: () => ({ ...recorder.state(), state: this.state() }),
      onUsed: (action) => {
        // A page got through, whatever the trust stores say.
        this.trustFault = null;
        this.#trustCheckedAt = Date.now();
        if (!action.endsWith(':read')) void this.heartbeat.beat();
      },
    });
    const isWanted = (): boolean => this.isRunning && (this.pairings.current !== null || this.codes.code !== null);
    this.listener = new Listener({ port, log, trust, handle, isWanted });
  }

  /** A revoked pairing can no longer switch the microphone on. One whose server is away or has changed can. */
  usablePairing(): Pairing | null {
    return this.heartbeat.link.condition === 'revoked' ? null : this.pairings.current;
  }

  state(): CompanionState {
    if (this.parts.recorder.state().recording) return 'recording';
    if (!this.usablePairing() || this.heartbeat.link.condition === 'certificate-changed') return 'pair_again';
    if (!this.isRunning || this.heartbeat.link.condition === 'down') return 'offline';
    return this.#reportedState();
  }

  async loadPairing(): Promise<void> {
    this.storeFault = await this.pairings.load().then(() => null, errorMessage);
  }

  async checkTrust(): Promise<void> {
    this.#trustCheckedAt = Date.now();
    this.trustFault = await this.parts.trust.findFault().catch(errorMessage);
  }

  async run(): Promise<void> {
    this.isRunning = true;
    await this.follow();
    void this.heartbeat.beat();
  }

  /** Brings the recorder and the port in line with the present pairing. */
  async follow(): Promise<void> {
    const { recorder } = this.parts;
    const [before, now] = [this.#followed, this.isRunning ? this.usablePairing() : null];
    if (before?.pairing_id !== now?.pairing_id) {
      this.#followed = now;
      recorder.useChannel(now && uploadChannel(now, () => this.heartbeat.beat()));
      // A recording is its user's. It goes on only when the same user pairs again with the same server.
      const isSameUser = before?.origin === now?.origin && before?.user_id === now?.user_id;
      if (before && !isSameUser) await this.#stopAnyRecording();
    }
    await this.listener.update();
  }

  async close(): Promise<void> {
    const wasRunning = this.isRunning;
    this.isRunning = false;
    this.heartbeat.stop();
    this.codes.close();
    await this.listener.close();
    await this.parts.recorder.close();
    // Best effort: the server also notices by itself, a minute later.
    if (wasRunning && this.heartbeat.link.condition === 'up') await this.pairings.keepUp('offline').catch(() => {});
  }

  /** Asked of the recorder, not of its state, which does not show a recording that is just starting. */
  async #stopAnyRecording(): Promise<void> {
    try {
      await this.parts.recorder.stop();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  #reportedState(): CompanionState {
    if (this.parts.recorder.state().recording) return 'recording';
    return this.listener.fault || this.trustFault ? 'needs_repair' : 'ready';
  }

  async #prepareBeat(): Promise<CompanionState> {
    if (this.storeFault) await this.loadPairing();
    if (this.pairings.current && Date.now() - this.#trustCheckedAt > RECHECK_TRUST_MS) await this.checkTrust();
    return this.#reportedState();
  }

  /** Nothing leaves this computer until the target and the code have both been checked (C14, C19). */
  async #completePairing(request: PairComplete, pageOrigin: string): Promise<Paired> {
    const origin = checkTarget(request, pageOrigin);
    if (!this.codes.spend(request.pairing_code)) {
      const advice = this.codes.code ? 'Check it, and try again.' : 'Generate a new one in the Companion.';
      throw new Refusal('wrong_code', `That is not the pairing code. ${advice}`);
    }
    const { log, config } = this.parts;
    try {
      const { pairing_id } = await this.pairings.pair(origin, request.grant);
      this.storeFault = null;
      log.info({ origin }, 'Paired');
      await config
        .update({ must_pair_again: false })
        .catch((error: unknown) => log.warn({ err: error }, 'Settings could not be stored'));
      return { pairing_id };
    } catch (error) {
      log.warn({ err: error, origin }, 'Pairing failed');
      throw new Refusal('pairing_failed', `Pairing failed. Generate a new code, and try again. ${errorMessage(error)}`);
    } finally {
      await this.follow();
      void this.heartbeat.beat();
    }
  }
}
