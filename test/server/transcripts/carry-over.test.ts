import { expect, test } from 'vitest';
import { findMainSpeakers } from '../../../src/server/transcripts/carry-over.ts';

test('a segment that is kept whole goes to whoever has most of its time, not to its last voice', () => {
  const [first, second] = [0, 20].map((start) => ({ start, end: start + 10, track: null }));
  const utterance = (start, end, speakerId) => ({ start, end, speakerId, track: null });
  const utterances = [
    utterance(0, 3, 7),
    utterance(3, 7, 8),
    utterance(7, 9, 7),
    utterance(9, 10, 9),
    utterance(12, 18, 9),
  ];
  const speakers = findMainSpeakers([first, second], utterances);
  expect([speakers.get(first), speakers.get(second)]).toEqual([7, undefined]);
});
