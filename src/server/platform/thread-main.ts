import { parentPort } from 'node:worker_threads';

export interface ThreadCall {
  /** The URL of the module that exports the task. */
  module: string;
  name: string;
  input: unknown[];
}

// A task that throws ends the thread, which is how its error reaches the caller.
parentPort?.on('message', async ({ module, name, input }: ThreadCall) => {
  parentPort?.postMessage(await Reflect.apply((await import(module))[name], undefined, input));
});
