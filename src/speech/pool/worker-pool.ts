import { availableParallelism, totalmem } from 'node:os';
import type { TaskInput, TaskName, TaskOutput, TaskRequest, WorkerModels } from './tasks.ts';
import { WorkerProcess } from './worker-process.ts';

const IDLE_MILLISECONDS = 30_000;
/** Twice a worker's peak, which leaves half of the memory to everything else. */
const MEMORY_FOR_EACH_WORKER = 800 * 1024 ** 2;
/** One decoder cannot feed more. */
const MAX_WORKERS = 16;
/** One for each track of a meeting. */
const WARM_WORKERS = 2;
/** After this many urgent tasks in a row, an ordinary one has its turn. */
export const MAX_OVERTAKES = 64;

/** More urgent tasks than this for each worker are more than one meeting ever has waiting. */
const CROWDED_QUEUE = 6;
/** A crowd is remembered for a while, since it is gone only because everybody asks for less. */
const CROWDED_MILLISECONDS = 60_000;

export function defaultWorkerCount(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / MEMORY_FOR_EACH_WORKER), MAX_WORKERS));
}

interface QueuedTask {
  signal: AbortSignal;
  start(worker: WorkerProcess): Promise<void>;
  reject(reason: unknown): void;
}

/** Runs tasks, urgent ones first and otherwise in order, on workers that start when needed and end when idle. */
export class WorkerPool {
  readonly size: number;
  readonly #idleMilliseconds: number;
  readonly #workers = new Set<WorkerProcess>();
  readonly #idle = new Map<WorkerProcess, NodeJS.Timeout>();
  readonly #queue: QueuedTask[] = [];
  readonly #urgentQueue: QueuedTask[] = [];
  #overtakes = 0;
  #crowdedUntil = 0;
  #keptWarmBy = 0;
  #closed = false;

  constructor(size: number, idleMilliseconds = IDLE_MILLISECONDS) {
    if (!Number.isInteger(size) || size < 1) throw new RangeError('The number of speech workers must be 1 or more.');
    this.size = size;
    this.#idleMilliseconds = idleMilliseconds;
  }

  /** A task whose signal is aborted before its turn is dropped. */
  run<Name extends TaskName>(name: Name, input: TaskInput<Name>, signal: AbortSignal): Promise<TaskOutput<Name>> {
    return this.#enqueue(this.#queue, { name, input }, signal);
  }

  runUrgently<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    signal: AbortSignal,
  ): Promise<TaskOutput<Name>> {
    if (this.#urgentQueue.length > CROWDED_QUEUE * this.size)
      this.#crowdedUntil = performance.now() + CROWDED_MILLISECONDS;
    return this.#enqueue(this.#urgentQueue, { name, input }, signal);
  }

  /** Whether urgent tasks have lately come faster than they are done. */
  get isCrowded(): boolean {
    return performance.now() < this.#crowdedUntil;
  }

  /** Loads the models now, and keeps their workers from ending until `signal` aborts. */
  keepWarm(models: WorkerModels, signal: AbortSignal): void {
    signal.throwIfAborted();
    this.#keptWarmBy++;
    signal.addEventListener('abort', () => this.#keptWarmBy--, { once: true });
    for (let count = 0; count < Math.min(this.size, WARM_WORKERS); count++) {
      // The first task that needs the models reports the failure.
      this.runUrgently('load', models, signal).catch(() => {});
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#dispatch();
    for (const worker of this.#workers) worker.kill();
    await Promise.all([...this.#workers].map(({ ended }) => ended));
  }

  #enqueue<Name extends TaskName>(
    queue: QueuedTask[],
    request: TaskRequest<Name>,
    signal: AbortSignal,
  ): Promise<TaskOutput<Name>> {
    return new Promise((resolve, reject) => {
      queue.push({ signal, reject, start: (worker) => worker.run(request).then(resolve, reject) });
      this.#dispatch();
    });
  }

  #nextQueue(): QueuedTask[] {
    const isOverdue = this.#queue.length > 0 && this.#overtakes >= MAX_OVERTAKES;
    return isOverdue || this.#urgentQueue.length === 0 ? this.#queue : this.#urgentQueue;
  }

  #dispatch(): void {
    for (let queue = this.#nextQueue(); queue[0]; queue = this.#nextQueue()) {
      const task = queue[0];
      try {
        task.signal.throwIfAborted();
        if (this.#closed) throw new Error('The speech workers were stopped.');
        // Starting a process throws when the system is out of memory.
        const worker = this.#takeWorker();
        if (!worker) return;
        void task.start(worker).then(() => this.#release(worker));
      } catch (error) {
        task.reject(error);
      }
      queue.shift();
      this.#overtakes = queue === this.#urgentQueue && this.#queue.length > 0 ? this.#overtakes + 1 : 0;
    }
  }

  #takeWorker(): WorkerProcess | undefined {
    // The one used last, so that under a light load the others can end.
    const idle = [...this.#idle.keys()].at(-1);
    if (idle) this.#stopIdling(idle);
    if (idle || this.#workers.size >= this.size) return idle;
    const worker: WorkerProcess = new WorkerProcess(() => {
      this.#stopIdling(worker);
      this.#workers.delete(worker);
      this.#dispatch();
    });
    this.#workers.add(worker);
    return worker;
  }

  #release(worker: WorkerProcess): void {
    if (!this.#workers.has(worker)) return;
    const retire = (): void => {
      if (this.#keptWarmBy > 0 && [...this.#idle.keys()].slice(-WARM_WORKERS).includes(worker)) {
        this.#idle.get(worker)?.refresh();
        return;
      }
      this.#stopIdling(worker);
      worker.kill();
    };
    this.#idle.set(worker, setTimeout(retire, this.#idleMilliseconds));
    this.#dispatch();
  }

  #stopIdling(worker: WorkerProcess): void {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
  }
}
