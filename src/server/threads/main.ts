import { parentPort } from 'node:worker_threads';
import { TASKS, type Tasks } from './tasks.ts';

// A task that throws ends the thread, which is how its error reaches the caller.
parentPort?.on('message', async ({ name, input }: { name: keyof Tasks; input: unknown[] }) => {
  parentPort?.postMessage(await Reflect.apply(TASKS[name], undefined, input));
});
