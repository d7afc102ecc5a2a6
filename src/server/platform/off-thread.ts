// Work on a whole transcript would hold up the server's thread. A folder keeps such work, which must be pure, in its
// `thread-tasks.ts`. Large values travel as JSON in bytes, which is copied at once; a long list of objects is slow.
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { distPath } from '../../package-files.ts';
import type { ThreadCall } from './thread-main.ts';

/** More than there may be cores, so that a short task need not wait for long ones. */
const MAX_THREADS = 4;
const IDLE_MS = 10_000;

const inTurn = pLimit(MAX_THREADS);
const idle: { thread: Worker; timer: NodeJS.Timeout }[] = [];

function takeThread(): Worker {
  const waiting = idle.pop();
  clearTimeout(waiting?.timer);
  return waiting?.thread ?? new Worker(distPath('server', 'platform', 'thread-main.js'), { env: {}, execArgv: [] });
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

type Task = (...input: never[]) => unknown;

type Runner<Tasks extends Record<keyof Tasks, Task>> = <Name extends keyof Tasks & string>(
  name: Name,
  ...input: Parameters<Tasks[Name]>
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;

/** Gives a function that runs a task of this folder on another thread. */
export function threadRunnerFor<Tasks extends Record<keyof Tasks, Task>>(folder: string): Runner<Tasks> {
  const module = pathToFileURL(distPath('server', folder, 'thread-tasks.js')).href;
  return (name, ...input) =>
    inTurn(async () => {
      const thread = takeThread();
      thread.ref();
      thread.postMessage({ module, name, input } satisfies ThreadCall);
      const [result] = await once(thread, 'message');
      putAside(thread);
      return result;
    });
}
