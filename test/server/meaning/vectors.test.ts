import { expect, test } from 'vitest';
import {
  guessTableFor,
  packVectors,
  promisingRows,
  similarityTo,
  toBytes,
  unpackVectors,
} from '../../../src/server/meaning/vectors.ts';

function unit(values) {
  const length = Math.hypot(...values);
  return Float32Array.from(values, (value) => value / length);
}
/** In a bell curve, as a model's numbers are. */
function scattered(seed) {
  const valueAt = (n) => [2, 3, 5, 7].reduce((sum, prime) => sum + Math.sin(Math.sqrt(prime + 10 * seed) * n ** 2), 0);
  return unit(Array.from({ length: 384 }, (_, n) => valueAt(n + 1)));
}

test('stored vectors keep their cosines, and their signs alone come near them', () => {
  const [query, other] = [scattered(1), scattered(2)];
  const vectors = [-1, 0, 0.5, 1].map((share) => unit(other.map((value, n) => value + share * query[n])));
  const stored = unpackVectors(packVectors(vectors.map((one) => ({ start: 0, end: 1, digest: 0, ...toBytes(one) }))));
  for (const [row, vector] of vectors.entries()) {
    const cosine = vector.reduce((sum, value, n) => sum + value * query[n], 0);
    expect(similarityTo(query, stored, row)).toBeCloseTo(cosine, 2);
    expect(promisingRows(guessTableFor(query), stored, cosine - 0.15)).toContain(row);
    expect(promisingRows(guessTableFor(query), stored, cosine + 0.15)).not.toContain(row);
  }
});
