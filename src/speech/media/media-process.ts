import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { childEnvironment } from '../../child-environment.ts';
import { distPath } from '../../package-files.ts';
import { lowerPriority } from '../background-priority.ts';
import { SpeechError } from '../errors.ts';
import { type ChildMessage, frame, type Job, LENGTH_BYTES } from './messages.ts';

const STALL_SECONDS = 60;
const WAIT_FOR_SHUTDOWN_MS = 2000;

async function* readMessages(pipe: AsyncIterable<Buffer>): AsyncGenerator<ChildMessage, void> {
  let pending = Buffer.alloc(0);
  for await (const bytes of pipe) {
    pending = Buffer.concat([pending, bytes]);
    while (pending.length >= LENGTH_BYTES) {
      const end = LENGTH_BYTES + pending.readUInt32LE();
      if (pending.length < end) break;
      yield deserialize(pending.subarray(LENGTH_BYTES, end));
      pending = pending.subarray(end);
    }
  }
}

/** One FFmpeg child doing one job. It blocks on its pipe while nobody calls `receive`. */
export class MediaProcess {
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #messages: AsyncGenerator<ChildMessage, void>;
  readonly #ending: Promise<string>;
  readonly #signal: AbortSignal | undefined;
  readonly #onAbort = (): void => this.stop(this.#signal?.reason);
  readonly #stopped = new AbortController();

  constructor(job: Job, signal: AbortSignal | undefined) {
    signal?.throwIfAborted();
    this.#child = spawn(process.execPath, [distPath('speech', 'media', 'child', 'main.js')], {
      env: childEnvironment(),
      stdio: ['pipe', 'pipe', 'ignore'],
      windowsHide: true,
    });
    lowerPriority(this.#child);
    this.#ending = new Promise((resolve) => {
      this.#child.on('error', (error) => resolve(error.message));
      this.#child.on('exit', (code, killedBy) => resolve(killedBy ?? `exit code ${code}`));
    });
    // A broken pipe means that the child has died, which `receive` reports with the reason.
    this.#child.stdin.on('error', () => {});
    this.#messages = readMessages(this.#child.stdout);
    this.#signal = signal;
    signal?.addEventListener('abort', this.#onAbort);
    this.send(job);
  }

  send(message: Job | Uint8Array): void {
    this.#child.stdin.write(frame(message));
  }

  /** The next message. Rejects if the child reports a failure, dies or hangs. */
  async receive(): Promise<ChildMessage> {
    // Counting ticks, unlike one long timer, does not blame the child for time that this process spent frozen.
    let seconds = 0;
    const watchdog = setInterval(() => {
      if (++seconds < STALL_SECONDS) return;
      const message = `The audio converter made no progress for ${STALL_SECONDS} seconds and was stopped.`;
      this.stop(new SpeechError('worker_crashed', message));
    }, 1000);
    try {
      return await this.unlessStopped(() => this.#nextMessage());
    } finally {
      clearInterval(watchdog);
    }
  }

  /** Waits for `work`, but no longer than until `stop`, so that a stuck source or sink cannot delay an abort. */
  async unlessStopped<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this.#stopped;
    signal.throwIfAborted();
    let onStop = (): void => {};
    try {
      return await new Promise((resolve, reject) => {
        onStop = () => reject(signal.reason);
        signal.addEventListener('abort', onStop);
        work().then(resolve, reject);
      });
    } finally {
      signal.removeEventListener('abort', onStop);
    }
  }

  stop(reason?: unknown): void {
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.#stopped.abort(reason);
    this.#child.kill('SIGKILL');
    this.#child.stdin.destroy();
    this.#child.stdout.destroy();
  }

  async #nextMessage(): Promise<ChildMessage> {
    // A pipe that fails is, like one that ends, a child that has died.
    const next = await this.#messages.next().catch(() => null);
    if (!next || next.done) {
      const ending = await this.#ending;
      // Ctrl+C reaches the child too. The abort that follows must come first, or the meeting would count as failed.
      if (ending === 'SIGINT' || ending === 'SIGTERM')
        await sleep(WAIT_FOR_SHUTDOWN_MS, null, { signal: this.#stopped.signal });
      throw new SpeechError('worker_crashed', `The audio converter stopped unexpectedly (${ending}).`);
    }
    if (next.value.type === 'failed') throw new SpeechError(next.value.code, next.value.message);
    return next.value;
  }
}
