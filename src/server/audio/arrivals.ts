// Lets a live meeting's reader sleep until there is audio. Asking the database five times a second for each meeting
// would take a fifth of a busy server's time. Audio that reaches another process is not heard of here, so the reader
// still asks now and then.
import { EventEmitter } from 'node:events';
import type { Track } from '../../protocol/recordings.ts';

const POLL_MS = 200;
/** A little more than the time between a client's pieces. */
const PATIENT_POLL_MS = 1200;

type Arrival = Track | 'end';

const emitter = new EventEmitter();

export function tellArrival(recordingId: string, arrival: Arrival): void {
  emitter.emit(recordingId, arrival);
}

export class ArrivalWatch {
  readonly #recordingId: string;
  readonly #arrived = new Set<Arrival>();
  #onArrival = (): void => {};
  /** Whether this process got all of the audio last time. */
  #hearsAll = false;

  readonly #listener = (arrival: Arrival): void => {
    this.#arrived.add(arrival);
    this.#onArrival();
  };

  constructor(recordingId: string) {
    this.#recordingId = recordingId;
    emitter.on(recordingId, this.#listener);
  }

  /** Waits until each of so many tracks has had a piece since the last wait, or until it is time to ask anyway. */
  async next(tracks: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    this.#hearsAll = await new Promise<boolean>((resolve) => {
      this.#onArrival = () => {
        clearTimeout(timer);
        const { size } = this.#arrived;
        if (size >= Math.max(1, tracks) || this.#arrived.has('end')) resolve(true);
        else timer = setTimeout(resolve, this.#hearsAll && size === 0 ? PATIENT_POLL_MS : POLL_MS, false);
      };
      this.#onArrival();
    });
    this.#onArrival = () => {};
    this.#arrived.clear();
  }

  close(): void {
    emitter.off(this.#recordingId, this.#listener);
  }
}
