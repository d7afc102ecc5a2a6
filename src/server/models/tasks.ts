import type { Logger } from '../../logging/logger.ts';
import type { ModelPlan, ModelTask, PlannedModel, SetupStep } from '../../protocol/models.ts';
import { errorMessage } from '../../system-errors.ts';
import { ModelError } from './errors.ts';
import { BUSY } from './locks.ts';
import { activateModel, type ModelChange } from './manage.ts';

function taskFor(id: string): ModelTask {
  return { model_id: id, step: 'waiting', fraction: 0, error: null };
}

function stepFor({ id, name, kind, is_active }: PlannedModel): SetupStep {
  return { ...taskFor(id), name, kind, state: is_active ? 'done' : 'waiting' };
}

/** The server's one installation at a time, which outlasts the request that began it. */
export class ModelTasks {
  current: ModelTask | null = null;
  /** Of the set-up that is running, or of the last one until it is dismissed. */
  setupSteps: SetupStep[] = [];
  readonly #log: Logger;
  #cancel = new AbortController();
  #ended = Promise.resolve();
  #isBusy = false;

  constructor(log: Logger) {
    this.#log = log;
  }

  refuseIfBusy(): void {
    if (this.#isBusy) throw new ModelError('conflict', BUSY);
  }

  start(change: ModelChange, id: string): ModelTask {
    const task = taskFor(id);
    this.#begin(async (signal) => {
      await this.#install(change, task, signal);
      if (!task.error) this.current = null;
    });
    return task;
  }

  /** Installs a plan's models in turn. A failure of one kind does not stop the other. */
  startSetup(change: ModelChange, { words, fallback, voices }: ModelPlan): void {
    this.#begin(async (signal) => {
      const steps = [stepFor(words), stepFor(voices)];
      this.setupSteps = steps;
      for (const step of steps) {
        if (step.state === 'done' || signal.aborted) continue;
        step.state = 'running';
        await this.#install(change, step, signal);
        step.state = step.error ? 'failed' : 'done';
        if (step.error && step.model_id === words.id && fallback) steps.splice(1, 0, stepFor(fallback));
      }
      this.current = null;
      if (signal.aborted) this.setupSteps = [];
    });
  }

  /** Stops the installation, or forgets its failure. What was downloaded is kept. */
  async clear(): Promise<void> {
    if (this.current?.error) this.current = null;
    this.#cancel.abort();
    await this.#ended;
  }

  #begin(work: (signal: AbortSignal) => Promise<void>): void {
    this.refuseIfBusy();
    this.#isBusy = true;
    this.setupSteps = [];
    this.#cancel = new AbortController();
    this.#ended = work(this.#cancel.signal).finally(() => {
      this.#isBusy = false;
    });
  }

  /** A failure becomes the task's `error`. */
  async #install(change: ModelChange, task: ModelTask, signal: AbortSignal): Promise<void> {
    this.current = task;
    try {
      await activateModel(change, task.model_id, { signal, onProgress: (progress) => Object.assign(task, progress) });
    } catch (error) {
      if (signal.aborted) return;
      this.#log.warn({ err: error, model: task.model_id }, 'A model could not be put in use');
      task.error = errorMessage(error);
    }
  }
}
