import { type ChildProcess, fork } from 'node:child_process';
import { childEnvironment } from '../../child-environment.ts';
import { distPath } from '../../package-files.ts';
import { lowerPriority } from '../background-priority.ts';
import { SpeechError } from '../errors.ts';

export interface TextModel {
  /** Vectors can be compared only with those of the same fingerprint. */
  fingerprint: string;
  folder: string;
}

export type TextReply = { vectors: Float32Array[] } | { failure: string };

/** The longest that loading and one list of texts may take, on a machine that is busy with other work. */
const MAX_ANSWER_MS = 120_000;

/** Gives texts their unit vectors, in a child process that starts when it is needed and ends when it is idle. */
export class TextEmbedder {
  readonly #idleMs: number;
  readonly #isBackground: boolean;
  #loaded: { fingerprint: string; child: ChildProcess } | undefined;
  #lastInLine: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor({ idleMs, isBackground }: { idleMs: number; isBackground: boolean }) {
    this.#idleMs = idleMs;
    this.#isBackground = isBackground;
  }

  embed(model: TextModel, texts: string[]): Promise<Float32Array[]> {
    const turn = this.#lastInLine.then(() => this.#ask(model, texts));
    this.#lastInLine = turn.catch(() => this.unload());
    return turn;
  }

  /** Fails the texts that are being worked on. */
  unload(): void {
    this.#loaded?.child.kill('SIGKILL');
    this.#loaded = undefined;
  }

  #unloadIn(ms: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.unload(), ms).unref();
  }

  #childFor({ fingerprint, folder }: TextModel): ChildProcess {
    if (this.#loaded?.fingerprint === fingerprint && this.#loaded.child.connected) return this.#loaded.child;
    this.unload();
    // The native libraries may print what they are given, so the child's output goes nowhere.
    const child = fork(distPath('speech', 'text', 'main.js'), [folder], {
      env: childEnvironment(),
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    // Only a process that is being asked something has a failure to report.
    child.on('error', () => {});
    child.channel?.unref();
    if (this.#isBackground) lowerPriority(child);
    this.#loaded = { fingerprint, child };
    return child;
  }

  async #ask(model: TextModel, texts: string[]): Promise<Float32Array[]> {
    const child = this.#childFor(model);
    child.ref();
    this.#unloadIn(MAX_ANSWER_MS);
    const reply = await new Promise<TextReply>((resolve) => {
      const stopped = (): void => settle({ failure: 'its process stopped unexpectedly' });
      function settle(outcome: TextReply): void {
        child.off('message', settle).off('exit', stopped).off('error', stopped);
        resolve(outcome);
      }
      child.on('message', settle).on('exit', stopped).on('error', stopped).send(texts);
    });
    // An idle model keeps no program from ending.
    child.unref();
    this.#unloadIn(this.#idleMs);
    if ('vectors' in reply) return reply.vectors;
    throw new SpeechError('model_failed', `The text model failed: ${reply.failure.split('\n')[0]}`);
  }
}

export function cosine(first: Float32Array, second: Float32Array): number {
  return first.reduce((sum, value, index) => sum + value * (second[index] ?? 0), 0);
}
