import { expect, test } from 'vitest';
import { withNewPhrases } from '../../../src/server/relearning/placing.ts';

test.for([
  ['We go.', [2, 3]],
  ['好的我们走', [2, 3]],
  ['好的 我们走', [2, 3]],
])('utterances of %s that are joined for want of a phrase still cover the text', ([text, lengths]) => {
  const utterances = lengths.map((length, n) => ({ track: null, start: n, end: n + 1, length, phrases: [] }));
  const renewed = withNewPhrases({ utterances, text }, ({ start }) => (start === 0 ? [{}] : []));
  expect(renewed.map(({ length }) => length)).toEqual([text.length]);
});
