import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { fileBlobStore } from '../../../src/server/platform/blobs.ts';
import { encryptedBlobStore } from '../../../src/server/platform/encrypted-blobs.ts';
import { temporaryFolder } from '../../support/server.ts';

const BLOCK = 65_536;
const STORED_BLOCK = BLOCK + 28;
const folder = temporaryFolder();
const storeWith = (secret) => encryptedBlobStore(fileBlobStore(folder), { secret, source: 'the test' });
const blobs = storeWith('one key');
const plain = Buffer.from(Array.from({ length: 3 * BLOCK + 100 }, (_, n) => n % 251));
const pathOf = (key) => join(folder, 'audio', 'v2', key);

afterAll(() => rmSync(folder, { recursive: true }));

test('any range reads back, however the bytes were appended', async () => {
  const nearEdge = fc.tuple(fc.nat(3), fc.integer({ min: -1, max: 1 })).map(([n, off]) => Math.max(0, n * BLOCK + off));
  const position = fc.oneof(nearEdge, fc.nat(plain.length));
  let count = 0;
  const property = fc.asyncProperty(fc.array(position, { minLength: 4, maxLength: 4 }), async (positions) => {
    const [start, cut, end, size] = positions.sort((a, b) => a - b);
    const key = `ranges/${count++}`;
    const written = await blobs.write(key, async (append) => {
      await append(plain.subarray(0, cut));
      await append(plain.subarray(cut, size));
    });
    expect(written).toBe(size);
    expect((await blobs.read(key, start, end - start)).equals(plain.subarray(start, end))).toBe(true);
    await expect(blobs.read(key, start, size - start + 1)).rejects.toThrow('cut short');
  });
  await fc.assert(property, { seed: 8, numRuns: 40 });
});

const blocks = (bytes, ...order) =>
  Buffer.concat(order.map((n) => bytes.subarray(n * STORED_BLOCK, (n + 1) * STORED_BLOCK)));

test.for([
  ['one flipped bit', (bytes) => bytes.fill(bytes[70_000] ^ 1, 70_000, 70_001)],
  ['a missing last byte', (bytes) => bytes.subarray(0, -1)],
  ['a missing last block', (bytes) => blocks(bytes, 0, 1, 2)],
  ['two blocks swapped', (bytes) => blocks(bytes, 0, 2, 1, 3)],
  ['plain bytes in its place', () => plain],
  ['another blob in its place', () => readFileSync(pathOf('another blob in its place, twin'))],
])('%s is noticed', async ([key, damage]) => {
  for (const name of [key, `${key}, twin`]) await blobs.write(name, (append) => append(plain));
  expect(readFileSync(pathOf(key)).includes(plain.subarray(0, 16))).toBe(false);
  writeFileSync(pathOf(key), damage(readFileSync(pathOf(key))));
  await expect(blobs.read(key, 0, plain.length)).rejects.toThrow('was altered or cut short');
});

test('another key reads nothing', async () => {
  await blobs.write('locked', (append) => append(plain));
  await expect(storeWith('another key').read('locked', 0, 1)).rejects.toThrow('was altered');
});
