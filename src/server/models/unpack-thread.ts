// A thread of its own, since unpacking or preparing a large model keeps a core busy for a long time.
import { parentPort, workerData } from 'node:worker_threads';
import { type Preparation, prepareModel } from '../../speech/index.ts';
import { type Unpacking, unpack } from './unpack.ts';

const work: Unpacking | Preparation = workerData;
const report = (fraction: number): void => parentPort?.postMessage(fraction);
if ('archive' in work) unpack(work, report);
else await prepareModel(work, report);
