import { expect, test } from 'vitest';
import { cutStretches, partsOf } from '../../../src/server/meaning/stretches.ts';

function cut(...texts) {
  return cutStretches(texts.flatMap((text, n) => partsOf({ start: 30 * n, end: 30 * (n + 1), text }, null)));
}
const words = (count) => 'word '.repeat(count).trim();

test.each([
  ['remarks are joined', [30, 30, 30, 30], [60, 60]],
  ['a short end stays with what came before', [70, 5], [75]],
  ['a long remark begins a stretch', [40, 100], [40, 100]],
  ['a speech is divided', [300], [100, 100, 100]],
])('%s', (_, lengths, expected) => {
  expect(cut(...lengths.map(words)).map(({ text }) => text.split(' ').length)).toEqual(expected);
});

test('a speech without spaces is divided too, with its time, and nothing of it is lost', () => {
  const speech = '我们明天讨论预算。'.repeat(60);
  const stretches = cut(speech);
  expect(stretches.map(({ start }) => start)).toEqual([0, 10, 20]);
  expect(stretches.map(({ text }) => text).join('')).toBe(speech);
});
