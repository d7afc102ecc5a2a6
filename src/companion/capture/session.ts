import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from '../../logging/logger.ts';
import type { Levels } from '../../protocol/companion.ts';
import type { LiveTrack } from '../../protocol/recordings.ts';
import { Refusal } from '../refusal.ts';
import { Input } from './input.ts';
import { TICK_MS, Timeline } from './timeline.ts';
import type { DeviceChoice, DeviceSurvey, Frames, SoundSystem } from './types.ts';

const CHECK_MS = 2000;
const REOPEN_MS = 200;
const FIRST_AUDIO = { tries: 100, everyMs: 20 };

interface CaptureOptions {
  sound: SoundSystem;
  log: Logger;
  choice(): DeviceChoice;
  onFrames(frames: Frames): void;
}

/** One stretch of listening, from a start or resume to a pause or stop. */
export class CaptureSession {
  readonly #options: CaptureOptions;
  readonly #timeline = new Timeline(performance.now());
  readonly #mic: Input;
  readonly #system: Input;
  #ticker: NodeJS.Timeout | undefined;
  #nextCheck: NodeJS.Timeout | undefined;
  #checking = Promise.resolve();
  #isOver = false;

  private constructor(options: CaptureOptions) {
    this.#options = options;
    const input = (track: LiveTrack): Input =>
      new Input(options.sound, track, {
        onAudio: (samples) => this.#timeline.deliver(track, samples, performance.now()),
        onLost: () => this.#scheduleCheck(REOPEN_MS),
      });
    this.#mic = input('mic');
    this.#system = input('system');
  }

  /** One track that works is enough: the other is a `problem`, and is tried again. */
  static async begin(options: CaptureOptions): Promise<CaptureSession> {
    const survey = await options.sound.survey();
    const session = new CaptureSession(options);
    const inputs = [session.#mic, session.#system];
    session.#scheduleCheck();
    session.#checking = session.#checkInputs(survey);
    await session.#checking;
    for (let tries = 0; tries < FIRST_AUDIO.tries && inputs.some(({ isStarting }) => isStarting); tries++) {
      await delay(FIRST_AUDIO.everyMs);
    }
    if (session.#mic.failure && session.#system.failure) {
      const refusal = new Refusal('capture_failed', session.#mic.failure);
      await session.#closeInputs();
      throw refusal;
    }
    session.#ticker = setInterval(() => options.onFrames(session.#timeline.tick(performance.now())), TICK_MS);
    return session;
  }

  get problem(): string | null {
    return this.#mic.problem ?? this.#system.problem;
  }

  get levels(): Levels {
    return { mic: this.#mic.level, system: this.#system.level };
  }

  /** Follows a new choice, a new default, and devices that come and go. */
  checkDevices(): void {
    this.#checking = this.#checking.then(async () => {
      if (this.#isOver) return;
      try {
        await this.#checkInputs(await this.#options.sound.survey());
      } catch (error) {
        this.#options.log.warn({ err: error }, 'The sound devices could not be checked');
      }
      this.#scheduleCheck();
    });
  }

  async end(): Promise<void> {
    await this.#closeInputs();
    clearInterval(this.#ticker);
    this.#options.onFrames(this.#timeline.finish(performance.now()));
  }

  #scheduleCheck(afterMs = CHECK_MS): void {
    clearTimeout(this.#nextCheck);
    if (!this.#isOver) this.#nextCheck = setTimeout(() => this.checkDevices(), afterMs);
  }

  async #checkInputs(survey: DeviceSurvey): Promise<void> {
    if (this.#isOver) return;
    const { mic, system } = this.#options.choice();
    await Promise.all([this.#mic.check(survey, mic), this.#system.check(survey, system)]);
  }

  async #closeInputs(): Promise<void> {
    this.#isOver = true;
    clearTimeout(this.#nextCheck);
    await this.#checking;
    await Promise.allSettled([this.#mic.close(), this.#system.close()]);
  }
}
