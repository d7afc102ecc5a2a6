import type { Logger } from '../../logging/logger.ts';
import type { ModelTask } from '../../protocol/models.ts';
import { errorMessage } from '../../system-errors.ts';
import { ModelError } from './errors.ts';
import { BUSY } from './locks.ts';
import { activateModel, type Change } from './manage.ts';

/** The server's one installation at a time, which outlasts the request that began it. */
export class ModelTasks {
  current: ModelTask | null = null;
  readonly #log: Logger;
  #cancel = new AbortController();
  #ended = Promise.resolve();

  constructor(log: Logger) {
    this.#log = log;
  }

  refuseIfBusy(): void {
    if (this.current?.error === null) throw new ModelError('conflict', BUSY);
  }

  start(change: Change, id: string): ModelTask {
    this.refuseIfBusy();
    const task: ModelTask = { model_id: id, step: 'waiting', fraction: 0, error: null };
    this.current = task;
    this.#cancel = new AbortController();
    this.#ended = this.#run(change, task, this.#cancel.signal);
    return task;
  }

  /** Stops the installation, or forgets its failure. What was downloaded is kept. */
  async clear(): Promise<void> {
    if (this.current?.error) this.current = null;
    this.#cancel.abort();
    await this.#ended;
  }

  async #run(change: Change, task: ModelTask, signal: AbortSignal): Promise<void> {
    try {
      await activateModel(change, task.model_id, { signal, onProgress: (progress) => Object.assign(task, progress) });
    } catch (error) {
      if (!signal.aborted) {
        this.#log.warn({ err: error, model: task.model_id }, 'A model could not be put in use');
        task.error = errorMessage(error);
        return;
      }
    }
    this.current = null;
  }
}
