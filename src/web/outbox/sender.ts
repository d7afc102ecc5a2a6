import type { ErrorCode } from '../../protocol/errors.ts';
import { ApiError, hasCode, messageOf } from '../api/errors.ts';
import { adoptCookie, recheckCookie, session } from '../api/session.ts';
import { createMeeting, hasUnsentDetails, seal, sendBlocks, sendDetails, sendNote, unsentNote } from './delivery.ts';
import { type HeldMeeting, secondsWaiting } from './held-meeting.ts';

const RETRY_MS = 1500;
/** 800 kB of a track, which is under the body limit that proxies commonly have. */
const MAX_BATCH_BLOCKS = 100;
const MIN_PIECE_SECONDS = 1;

const REFUSALS: [ErrorCode, string][] = [
  ['not_found', 'The meeting was deleted.'],
  ['upload_finished', 'The meeting was finished elsewhere.'],
  ['piece_conflict', 'The meeting already has other audio for this time.'],
  ['too_large', 'The meeting has reached its greatest length.'],
];

/** Sends one held meeting, oldest audio first. It has no timer: it is woken by the audio itself, or by the outbox. */
export class Sender {
  readonly #meeting: HeldMeeting;
  readonly #signal: AbortSignal;
  #isBusy = false;
  #retryAt = 0;
  #blocksAtOnce = MAX_BATCH_BLOCKS;
  /** Audio is still coming in, so less than a whole piece can wait for more. */
  expectsMore = false;

  constructor(meeting: HeldMeeting, signal: AbortSignal) {
    this.#meeting = meeting;
    this.#signal = signal;
  }

  async wake(): Promise<void> {
    if (this.#isBusy || performance.now() < this.#retryAt || this.#isBarred) return;
    // Another tab may have sent what this one could not.
    if (!this.#nextStep()) return this.#meeting.trouble.set(null);
    this.#isBusy = true;
    try {
      await navigator.locks.request(`meeting-sender ${this.#meeting.key}`, () => this.#sendAll());
    } catch (error) {
      await this.#explain(error);
      this.#retryAt = performance.now() + RETRY_MS;
    } finally {
      this.#isBusy = false;
    }
  }

  async #sendAll(): Promise<void> {
    if (!this.#meeting.isOwned) await this.#meeting.reload();
    for (let step = this.#nextStep(); step; step = this.#nextStep()) {
      await step();
      this.#meeting.trouble.set(null);
    }
  }

  get #isBarred(): boolean {
    const { isGone, trouble } = this.#meeting;
    return isGone.get() || trouble.get()?.kind === 'refused' || session.get().state !== 'active';
  }

  #nextStep(): (() => Promise<void>) | undefined {
    const meeting = this.#meeting;
    const manifest = meeting.manifest.get();
    if (this.#isBarred) return undefined;
    if (manifest.end === manifest.base) return manifest.isStopped ? () => meeting.remove() : undefined;
    if (!manifest.isCreated) return () => this.#create();
    const waiting = secondsWaiting(manifest);
    if (this.expectsMore ? waiting >= MIN_PIECE_SECONDS : waiting > 0) return () => this.#sendAudio();
    if (hasUnsentDetails(manifest)) return () => sendDetails(meeting);
    const note = unsentNote(manifest);
    if (note) return () => sendNote(meeting, note);
    return manifest.isStopped ? () => seal(meeting).then(() => meeting.remove()) : undefined;
  }

  /** Someone else may have signed in from another tab, and the meeting must not be made under their cookie. */
  async #create(): Promise<void> {
    await adoptCookie();
    if (session.get().state === 'active') await createMeeting(this.#meeting);
  }

  async #sendAudio(): Promise<void> {
    const { end } = this.#meeting.manifest.get();
    const blocks = await this.#meeting.oldestBlocks(this.#blocksAtOnce);
    await sendBlocks(this.#meeting, blocks, this.#signal);
    const last = blocks.at(-1);
    await this.#meeting.acknowledge(last ? last.offset + last.length : end);
  }

  async #explain(error: unknown): Promise<void> {
    const meeting = this.#meeting;
    const [, refusal] = REFUSALS.find(([code]) => hasCode(error, code)) ?? [];
    const isProxyLimit = error instanceof ApiError && error.status === 413 && !error.body;
    if (isProxyLimit) this.#blocksAtOnce = Math.ceil(this.#blocksAtOnce / 2);
    // Under another user's cookie, the meeting would only seem to be deleted.
    const doubtsCookie = refusal || hasCode(error, 'unauthenticated') || hasCode(error, 'password_change_required');
    if (doubtsCookie) await recheckCookie().catch(() => {});

    if (!refusal || session.get().state !== 'active') {
      meeting.trouble.set({ kind: hasCode(error, 'disk_full') ? 'disk-full' : 'delayed', detail: messageOf(error) });
    } else if (meeting.manifest.get().isStopped && secondsWaiting(meeting.manifest.get()) === 0) {
      await meeting.remove();
    } else {
      meeting.trouble.set({ kind: 'refused', detail: refusal });
    }
  }
}
