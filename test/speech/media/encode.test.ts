import { describe, test } from 'vitest';
import { encodeOpus } from '../../../src/speech/media/index.ts';
import { decode, likeness, RATE, SENTENCE_SECONDS, sentence } from './support.ts';

async function encode(...chunks: Int16Array[]) {
  const written: Buffer[] = [];
  async function* samples() {
    yield* chunks;
  }
  const { duration } = await encodeOpus(samples(), async (bytes) => void written.push(bytes));
  return { duration, file: Buffer.concat(written) };
}

describe.concurrent('encodeOpus', () => {
  test('keeps the sound and its length, however it is cut into chunks', async ({ expect }) => {
    const { duration, file } = await encode(sentence.subarray(0, 7), new Int16Array(), sentence.subarray(7));
    const { samples, warning } = await decode(file);
    expect(duration).toBe(SENTENCE_SECONDS);
    expect(samples.length).toBe(sentence.length);
    expect(likeness(samples)).toBeGreaterThan(0.97);
    expect((file.length * 8) / duration).toBeLessThan(40_000);
    expect(warning).toBeNull();
  });

  test.for([0, 320])('makes a readable file of %d samples', async (length, { expect }) => {
    const { duration, file } = await encode(sentence.subarray(RATE, RATE + length));
    expect(duration).toBe(length / RATE);
    expect((await decode(file)).seconds).toBeCloseTo(0.02, 2);
  });

  test('passes on an error from the samples', async ({ expect }) => {
    const error = new Error('the store is gone');
    async function* failing() {
      yield sentence;
      throw error;
    }
    await expect(encodeOpus(failing(), async () => {})).rejects.toBe(error);
  });

  test('passes on an error from the writer, and leaves the samples', async ({ expect }) => {
    const error = new Error('the disk is full');
    let taken = 0;
    let left = false;
    async function* hour() {
      try {
        for (; taken < 1200; taken++) yield sentence;
      } finally {
        left = true;
      }
    }
    await expect(encodeOpus(hour(), () => Promise.reject(error))).rejects.toBe(error);
    await expect.poll(() => left).toBe(true);
    expect(taken).toBeLessThan(20);
  });
});
