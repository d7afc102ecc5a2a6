import type { LiveTrack } from '../../protocol/recordings.ts';
import { errorMessage } from '../../system-errors.ts';
import type { DeviceSurvey, SoundSystem, Stream } from './types.ts';

const NAMES = { mic: 'microphone', system: 'system audio' };
const MAX_MUTE_CHECKS = 2;
const LEVEL_MS = 120;

interface InputListener {
  onAudio(samples: Int16Array): void;
  /** A device that worked has stopped. */
  onLost(): void;
}

/** Keeps one track's device open: the chosen one while it is there, else the default. */
export class Input {
  readonly #sound: SoundSystem;
  readonly #track: LiveTrack;
  readonly #listener: InputListener;
  #stream: Stream | null = null;
  #openDevice: string | null = null;
  #hasEnded = false;
  #muteChecks = 0;
  #isReplaced = false;
  #failure: string | null = null;
  #peaks: { peak: number; at: number }[] = [];
  /** Whether the first audio is still to come. */
  isStarting = true;

  constructor(sound: SoundSystem, track: LiveTrack, listener: InputListener) {
    this.#sound = sound;
    this.#track = track;
    this.#listener = listener;
  }

  get failure(): string | null {
    return this.#failure && `The ${NAMES[this.#track]} cannot be recorded: ${this.#failure}`;
  }

  get problem(): string | null {
    const replaced = `The chosen ${NAMES[this.#track]} device is not there, so the default one is recorded.`;
    return this.failure ?? (this.#isReplaced ? replaced : null);
  }

  get level(): number {
    return Math.max(0, ...this.#recentPeaks().map(({ peak }) => peak));
  }

  /** Opens the device that should be open, unless it is and works. */
  async check({ devices, defaults }: DeviceSurvey, choice: string | null): Promise<void> {
    const isThere = [...devices.mic, ...devices.system].some(({ id }) => id === choice);
    this.#isReplaced = choice !== null && !isThere;
    const wanted = isThere ? choice : defaults[this.#track];
    if (this.#stream && !this.#stream.restsInSilence && ++this.#muteChecks > MAX_MUTE_CHECKS) {
      this.#end('the device delivers nothing.');
    }
    if (this.#stream && !this.#hasEnded && wanted === this.#openDevice) return;

    await this.close();
    this.#openDevice = wanted;
    if (wanted === null) this.#end('there is no such device.');
    else await this.#open(isThere ? choice : null);
  }

  async close(): Promise<void> {
    const stream = this.#stream;
    this.#stream = null;
    await stream?.close();
  }

  async #open(device: string | null): Promise<void> {
    this.#hasEnded = false;
    this.#muteChecks = 0;
    try {
      this.#stream = await this.#sound.open(this.#track, device, {
        onAudio: (samples) => this.#hear(samples),
        onEnd: (reason) => this.#end(reason),
      });
      if (this.#stream.restsInSilence && !this.#hasEnded) this.#noteWorking();
    } catch (error) {
      this.#end(errorMessage(error));
    }
  }

  #hear(samples: Int16Array): void {
    this.#noteWorking();
    const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0) / 32_768;
    this.#peaks = [...this.#recentPeaks(), { peak, at: performance.now() }];
    this.#listener.onAudio(samples);
  }

  #recentPeaks(): { peak: number; at: number }[] {
    return this.#peaks.filter(({ at }) => performance.now() - at < LEVEL_MS);
  }

  #noteWorking(): void {
    this.isStarting = false;
    this.#failure = null;
    this.#muteChecks = 0;
  }

  #end(reason: string): void {
    if (!this.#failure) this.#listener.onLost();
    this.isStarting = false;
    this.#hasEnded = true;
    this.#failure = reason;
  }
}
