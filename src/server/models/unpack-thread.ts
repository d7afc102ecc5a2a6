// A thread of its own, since unpacking a large model keeps a core busy for minutes.
import { parentPort, workerData } from 'node:worker_threads';
import { unpack } from './unpack.ts';

unpack(workerData, (fraction) => parentPort?.postMessage(fraction));
