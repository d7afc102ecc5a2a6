import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, expect, test, vi } from 'vitest';
import { decodeMedia, encodeOpus } from '../../../src/speech/media/index.ts';
import { RATE, sparseSource, wavHeader } from './support.ts';

vi.mock('node:child_process', async (original) => {
  const real = await original<typeof import('node:child_process')>();
  return { ...real, spawn: vi.fn(real.spawn) };
});
afterEach(() => void vi.useRealTimers());

const HOUR_BYTES = 3600 * RATE * 2;
const hour = sparseSource(44 + HOUR_BYTES, [[0, wavHeader(HOUR_BYTES)]]);
const lastChild = (): ChildProcess => vi.mocked(spawn).mock.results.at(-1)?.value;
const expectChildToEnd = () => expect.poll(() => lastChild().signalCode).toBe('SIGKILL');

async function drain(samples: AsyncIterable<Int16Array>) {
  for await (const _ of samples);
}

test('decoding reads only as far as its reader, and ends when the reader leaves', async () => {
  const read = vi.fn(hour.read);
  const media = await decodeMedia({ size: hour.size, read });
  let count = 0;
  for await (const chunk of media.samples) {
    count += chunk.length;
    if (count >= 36 * RATE) break;
  }
  expect(media.fraction()).toBeCloseTo(0.01, 3);
  expect(read.mock.calls.length).toBeLessThan(5);
  await expectChildToEnd();
});

test('an abort ends the child while nobody reads', async () => {
  const controller = new AbortController();
  const media = await decodeMedia(hour, controller);
  const reason = new Error('cancelled');
  controller.abort(reason);
  await expectChildToEnd();
  await expect(drain(media.samples)).rejects.toBe(reason);
});

test('an abort does not wait for a stuck source', async () => {
  const controller = new AbortController();
  async function* stuck() {
    controller.abort();
    yield await new Promise<Int16Array>(() => {});
  }
  await expect(encodeOpus(stuck(), async () => {}, controller)).rejects.toMatchObject({ name: 'AbortError' });
  await expectChildToEnd();
});

test('an error from the source surfaces as itself', async () => {
  const error = new Error('the store is gone');
  await expect(decodeMedia({ size: 100, read: () => Promise.reject(error) })).rejects.toBe(error);
  await expectChildToEnd();
});

test('a child that dies fails the decoding, with the reason', async () => {
  const media = await decodeMedia(hour);
  lastChild().kill('SIGTERM');
  await expect(drain(media.samples)).rejects.toMatchObject({
    code: 'worker_crashed',
    message: expect.stringContaining('SIGTERM'),
  });
});

test.skipIf(process.platform === 'win32')('a hung child is stopped, but not one that waits for us', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const media = await decodeMedia(hour);
  vi.advanceTimersByTime(600_000);
  expect(lastChild().killed).toBe(false);

  lastChild().kill('SIGSTOP');
  const failure = drain(media.samples).catch((error) => error);
  const exit = once(lastChild(), 'exit');
  await vi.advanceTimersByTimeAsync(600_000);
  await exit;
  expect(await failure).toMatchObject({ code: 'worker_crashed', message: expect.stringContaining('no progress') });
});

test('the child ends by itself once its pipes close, as they do when the parent dies', async () => {
  const media = await decodeMedia(hour);
  const exit = once(lastChild(), 'exit');
  lastChild().stdin?.destroy();
  lastChild().stdout?.destroy();
  await exit;
  await expect(drain(media.samples)).rejects.toMatchObject({ code: 'worker_crashed' });
});
