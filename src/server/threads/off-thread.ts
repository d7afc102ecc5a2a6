import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { distPath } from '../../package-files.ts';
import type { Tasks } from './tasks.ts';

/** More than there may be cores, so that a short task need not wait for long ones. */
const MOST_THREADS = 4;
const IDLE_MS = 10_000;

const inTurn = pLimit(MOST_THREADS);
const idle: { thread: Worker; timer: NodeJS.Timeout }[] = [];

function takeThread(): Worker {
  const waiting = idle.pop();
  clearTimeout(waiting?.timer);
  return waiting?.thread ?? new Worker(distPath('server', 'threads', 'main.js'), { env: {}, execArgv: [] });
}

/** An idle thread soon ends, which gives back its memory and the text that it held. */
function putAside(thread: Worker): void {
  const timer = setTimeout(() => {
    idle.splice(idle.indexOf(waiting), 1);
    void thread.terminate();
  }, IDLE_MS).unref();
  const waiting = { thread, timer };
  idle.push(waiting);
  thread.unref();
}

/** Runs one of the tasks on another thread. */
export function offThread<Name extends keyof Tasks>(
  name: Name,
  ...input: Parameters<Tasks[Name]>
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  return inTurn(async () => {
    const thread = takeThread();
    thread.ref();
    thread.postMessage({ name, input });
    const [result] = await once(thread, 'message');
    putAside(thread);
    return result;
  });
}
