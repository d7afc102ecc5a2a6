import { type ChildProcess, fork } from 'node:child_process';
import { childEnvironment } from '../../child-environment.ts';
import { ROOMY_HEAP } from '../../heap.ts';
import { distPath } from '../../package-files.ts';
import { lowerPriority } from '../background-priority.ts';
import { SpeechError } from '../errors.ts';
import type { TaskName, TaskOutput, TaskReply, TaskRequest } from './tasks.ts';

/** One child process, as its parent sees it. It does one task at a time. */
export class WorkerProcess {
  /** Resolves, with the reason, once the process has gone. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  #onEnd: ((reason: string) => void) | undefined;

  constructor(onEnd: () => void) {
    // The native libraries may print recognised text, so the child's output goes nowhere.
    this.#child = fork(distPath('speech', 'worker', 'main.js'), {
      env: childEnvironment(),
      execArgv: [ROOMY_HEAP],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    lowerPriority(this.#child);
    this.ended = new Promise((resolve) => {
      const end = (reason: string): void => {
        onEnd();
        this.#onEnd?.(reason);
        resolve(reason);
      };
      this.#child.on('exit', (code, signal) => end(signal ?? `exit code ${code}`));
      this.#child.on('error', (error) => end(error.message));
    });
  }

  run<Name extends TaskName>(request: TaskRequest<Name>): Promise<TaskOutput<Name>> {
    return new Promise((resolve, reject) => {
      this.#onEnd = (reason) => {
        const hint = reason === 'SIGKILL' ? ' The machine may have run out of memory.' : '';
        reject(new SpeechError('worker_crashed', `The speech process stopped unexpectedly (${reason}).${hint}`));
      };
      this.#child.once('message', (reply: TaskReply<Name>) => {
        if ('output' in reply) resolve(reply.output);
        else reject(new SpeechError('model_failed', `The speech model failed: ${reply.failure.split('\n')[0]}`));
      });
      // A process that cannot be written to is of no more use, and its exit rejects the task.
      if (this.#child.connected) this.#child.send(request, (error) => error && this.kill());
      else this.kill();
    });
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }
}
