import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from '../../logging/logger.ts';
import type { UploadChannel } from '../backend/upload-channel.ts';
import { Declined, MeetingCalls } from './meeting-calls.ts';
import type { Spool } from './spool.ts';
import type { SpooledRecording } from './spooled-recording.ts';

const BACK_OFF_MS = { first: 250, longest: 5000 };
const MIN_LIVE_SECONDS = 0.7;

/** Empties the spool into the paired server, one request at a time. It has no timer while nothing waits. */
export class Uploader {
  readonly #spool: Spool;
  readonly #log: Logger;
  readonly #created = new Set<string>();
  /** Meetings made for a remainder. One that takes nothing is not replaced in its turn, which could go on for ever. */
  readonly #standIns = new Set<string>();
  /** What the server will not take, and its answer. Tried again with the next channel. */
  readonly #refused = new Map<SpooledRecording, string>();
  #calls: MeetingCalls | null = null;
  #running: Promise<void> | null = null;
  #outage: string | null = null;

  constructor(spool: Spool, log: Logger) {
    this.#spool = spool;
    this.#log = log;
  }

  get problem(): string | null {
    const [answer] = this.#refused.values();
    return answer ? `The server refuses a recording (${answer}). It is kept on this computer.` : this.#outage;
  }

  /** Whether the present channel may carry it (C22), and will. */
  takes(recording: SpooledRecording): boolean {
    return this.#calls !== null && recording.isFor(this.#calls.channel.destination) && !this.#refused.has(recording);
  }

  switchTo(channel: UploadChannel | null): void {
    if (channel === this.#calls?.channel) return;
    this.#calls?.abort();
    this.#calls = channel && new MeetingCalls(channel);
    this.#refused.clear();
    this.#standIns.clear();
    this.#outage = null;
    this.wake();
  }

  wake(): void {
    if (this.#running || !this.#next()) return;
    this.#running = this.#run().then(() => {
      this.#running = null;
      this.wake();
    });
  }

  async close(): Promise<void> {
    this.switchTo(null);
    await this.#running;
  }

  /** A meeting that has had audio is not created again: that would bring back one that was deleted. */
  #needsCreating({ manifest, phase, unsentSeconds }: SpooledRecording): boolean {
    const isNew = manifest.sent === manifest.meetingStart && !this.#created.has(manifest.meetingId);
    return isNew && (phase !== 'ended' || unsentSeconds > 0);
  }

  /** The oldest first, but a meeting that is being recorded appears on the server at once. */
  #next(): SpooledRecording | undefined {
    const mine = this.#spool.recordings.filter((recording) => recording.phase !== 'starting' && this.takes(recording));
    const isDue = ({ phase, unsentSeconds }: SpooledRecording): boolean =>
      phase === 'ended' || unsentSeconds > (phase === 'growing' ? MIN_LIVE_SECONDS : 0);
    return mine.find((recording) => recording.phase !== 'ended' && this.#needsCreating(recording)) ?? mine.find(isDue);
  }

  async #run(): Promise<void> {
    let backOffMs = BACK_OFF_MS.first;
    for (let recording = this.#next(); recording && this.#calls; recording = this.#next()) {
      const calls = this.#calls;
      try {
        await this.#advance(recording, calls);
        this.#outage = null;
        backOffMs = BACK_OFF_MS.first;
      } catch (error) {
        if (calls.signal.aborted) return;
        this.#noteOutage(error);
        await delay(backOffMs, undefined, { signal: calls.signal }).catch(() => undefined);
        backOffMs = Math.min(2 * backOffMs, BACK_OFF_MS.longest);
      }
    }
  }

  async #advance(recording: SpooledRecording, calls: MeetingCalls): Promise<void> {
    try {
      if (this.#needsCreating(recording)) {
        await calls.create(recording);
        this.#created.add(recording.manifest.meetingId);
      } else if (recording.unsentSeconds > 0) {
        await calls.sendNextPiece(recording);
      } else {
        await recording.saveProgress();
        await calls.finish(recording);
        await this.#spool.remove(recording);
      }
    } catch (error) {
      if (!(error instanceof Declined && error.isFinal)) throw error;
      await this.#afterFinalAnswer(recording, error);
    }
  }

  async #afterFinalAnswer(recording: SpooledRecording, answer: Declined): Promise<void> {
    const { meetingId, meetingStart, sent } = recording.manifest;
    this.#log.warn({ meetingId, answer: answer.message }, 'The server takes no more of a meeting');
    const hasFailedAfresh = sent === meetingStart && this.#standIns.has(meetingId);
    if (recording.phase === 'ended' && recording.unsentSeconds === 0) {
      await this.#spool.remove(recording);
    } else if (answer.isMeetingClosed && !hasFailedAfresh) {
      await recording.continueAsNewMeeting();
      this.#standIns.add(recording.manifest.meetingId);
    } else {
      this.#refused.set(recording, answer.message);
    }
  }

  #noteOutage(error: unknown): void {
    if (!this.#outage) this.#log.warn({ err: error }, 'An upload failed, and will be tried again');
    const isFull = error instanceof Declined && error.code === 'disk_full';
    const cause = isFull ? "The server's disk is full." : 'The server is not taking audio now.';
    this.#outage = `${cause} The audio is kept on this computer and sent later.`;
  }
}
