import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { errorMessage, isDiskFull } from '../../system-errors.ts';
import type { Frames } from '../capture/types.ts';
import { FRAME_BYTES, framesLeftInChunk, interleave, writeFrames } from './chunks.ts';
import type { SpooledRecording } from './spooled-recording.ts';

const FLUSH_MS = 400;
/** 38 MB. */
const MAX_BUFFERED_FRAMES = 10 * 60 * SAMPLE_RATE;

export function diskProblem(error: unknown): string {
  return isDiskFull(error) ? 'The disk is full.' : `The disk cannot be written to (${errorMessage(error)}).`;
}

/** Brings a recording's audio to disk, and holds it in memory for as long as the disk refuses. */
export class SpoolWriter {
  readonly recording: SpooledRecording;
  readonly #onStored: () => void;
  readonly #unwritten: Buffer[] = [];
  #phase: SpooledRecording['phase'] = 'resting';
  #timer: NodeJS.Timeout | undefined;
  #flushing = Promise.resolve();
  /** Frames so far, written or not. */
  length = 0;
  problem: string | null = null;

  constructor(recording: SpooledRecording, onStored: () => void) {
    this.recording = recording;
    this.#onStored = onStored;
  }

  get isMemoryFull(): boolean {
    return this.length - this.recording.stored >= MAX_BUFFERED_FRAMES;
  }

  append(frames: Frames): void {
    if (frames.mic.length === 0) return;
    this.#unwritten.push(interleave(frames));
    this.length += frames.mic.length;
    this.#phase = 'growing';
    this.#flushSoon();
  }

  /** Writes now. The recording enters that phase once all of it is on disk. */
  settle(phase: 'resting' | 'ended'): Promise<void> {
    this.#phase = phase;
    return this.#flush();
  }

  /** Tries one last time. */
  async close(): Promise<void> {
    await this.settle('ended');
    clearTimeout(this.#timer);
  }

  #flushSoon(): void {
    this.#timer ??= setTimeout(() => this.#flush(), FLUSH_MS);
  }

  #flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#flushing = this.#flushing.then(async () => {
      const phase = this.#phase;
      try {
        await this.#writeUntil(this.length);
        this.recording.phase = phase;
        this.problem = null;
      } catch (error) {
        this.problem = `${diskProblem(error)} The newest audio is only in memory: do not quit until that is put right.`;
        this.#flushSoon();
      }
      this.#onStored();
    });
    return this.#flushing;
  }

  async #writeUntil(end: number): Promise<void> {
    const { recording } = this;
    while (recording.stored < end) {
      const count = Math.min(end - recording.stored, framesLeftInChunk(recording.stored));
      await writeFrames(recording.folder, recording.stored, Buffer.concat(this.#unwritten, count * FRAME_BYTES));
      this.#forget(count * FRAME_BYTES);
      recording.stored += count;
    }
  }

  #forget(byteCount: number): void {
    for (let left = byteCount; left > 0; ) {
      const first = this.#unwritten.shift();
      if (!first) return;
      if (first.length > left) this.#unwritten.unshift(first.subarray(left));
      left -= first.length;
    }
  }
}
