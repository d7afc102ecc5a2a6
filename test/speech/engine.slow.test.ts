import { setTimeout } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import { builtInModels } from '../../src/speech/models/built-in.ts';
import { MAX_OVERTAKES, WorkerPool } from '../../src/speech/pool/worker-pool.ts';
import { workerModels } from '../../src/speech/stream/options.ts';
import { childrenOf } from '../support/processes.ts';
import { DIALOGUE, SAMPLE, SENTENCE, sourceOf, textOf, workersOf } from './support.ts';

const { signal } = new AbortController();
const leftOver = () => childrenOf(process.pid).filter(({ command }) => command.includes('speech'));
let engine = createSpeechEngine();

beforeEach(() => {
  engine = createSpeechEngine({ workers: 1 });
});
afterEach(() => engine.close());

test('a crash fails the job that it hit, and the next job runs', async () => {
  let crashes = 0;
  const onProgress = () => crashes++ === 0 && process.kill(workersOf(process.pid)[0].pid, 'SIGSEGV');
  await expect(engine.transcribeMedia(sourceOf(SAMPLE), { onProgress })).rejects.toMatchObject({
    code: 'worker_crashed',
    message: expect.stringContaining('SIGSEGV'),
  });
  const fractions = [];
  const next = await engine.transcribeMedia(sourceOf(SENTENCE), { onProgress: (now) => fractions.push(now.fraction) });
  expect(textOf(next.transcript)).toMatch(/Monday morning/i);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test('tasks queued behind a crash go to a new worker, which ends once idle', async () => {
  const pool = new WorkerPool(1, 100);
  const [hit, queued] = [960_000, 1024].map((length) => pool.run('detect', new Int16Array(length), signal));
  process.kill(workersOf(process.pid)[0].pid, 'SIGKILL');
  await expect(hit).rejects.toMatchObject({ code: 'worker_crashed' });
  expect([...(await queued).speech]).toEqual([0, 0]);
  await expect.poll(leftOver).toEqual([]);
});

test('urgent tasks go first, but not for ever', async ({ onTestFinished }) => {
  const pool = new WorkerPool(1);
  onTestFinished(() => pool.close());
  const order = [];
  const input = { phrasesByUtterance: [], voiceModel: 'any' };
  const ordinary = () => pool.run('group', input, signal).then(() => order.push('ordinary'));
  const urgent = () => pool.runUrgently('group', input, signal).then(() => order.push('urgent'));
  await Promise.all([ordinary(), ordinary(), ...Array.from({ length: 2 * MAX_OVERTAKES }, urgent)]);
  expect(order.lastIndexOf('ordinary')).toBe(1 + MAX_OVERTAKES);
});

test('a worker that is kept warm ends only once that is over', async () => {
  const pool = new WorkerPool(1, 1);
  const meeting = new AbortController();
  pool.keepWarm(workerModels({ models: await builtInModels() }), meeting.signal);
  await pool.run('load', workerModels({ models: await builtInModels() }), signal);
  const warm = workersOf(process.pid);
  await setTimeout(100);
  expect([warm.length, workersOf(process.pid)]).toEqual([1, warm]);
  meeting.abort();
  await expect.poll(leftOver).toEqual([]);
});

test('an abort rejects with its reason, and closing leaves no process', async () => {
  const controller = new AbortController();
  const reason = new Error('Deleted.');
  const options = { signal: controller.signal, onProgress: () => controller.abort(reason) };
  await expect(engine.transcribeMedia(sourceOf(DIALOGUE), options)).rejects.toBe(reason);
  const unfinished = expect(engine.transcribeMedia(sourceOf(DIALOGUE))).rejects.toThrow('closed');
  await engine.close();
  await unfinished;
  await expect.poll(leftOver).toEqual([]);
});
