import fc from 'fast-check';
import { expect, test } from 'vitest';
import { soloClips } from '../../../src/web/meeting/voice/solo-clips.ts';

const WORDS = 'We should look at the figures for next year before anybody decides on a new kitchen.';
const span = (speaker_id, start, end, text = WORDS) => ({ speaker_id, start, end, text });

test('a clip is five seconds from the middle of a turn', () => {
  expect(soloClips(0, [span(0, 10, 18), span(1, 18, 30)], [])).toEqual([{ start: 11.5, end: 16.5 }]);
});

test.for([WORDS, '我们应该先看看明年的数字再决定是否装修厨房'])(
  'real words come before murmurs and short turns: %s',
  (text) => {
    const segments = [span(0, 0, 8, 'Yeah, yeah. Mm, yeah.'), span(0, 10, 11, text), span(0, 20, 28, text)];
    expect(soloClips(0, segments, []).map(({ start }) => Math.floor(start))).toEqual([21, 1, 10]);
  },
);

test('another clip is from another turn, before any turn gives a second', () => {
  const clips = soloClips(0, [span(0, 0, 11), span(0, 20, 31)], []);
  expect(clips.map(({ start }) => start)).toEqual([0.5, 20.5, 5.5, 25.5]);
});

test('somebody who is always talked over has no clip', () => {
  expect(soloClips(1, [span(0, 0, 30), span(1, 5, 15)], [])).toEqual([]);
});

test('no clip touches the talk of another, or the ends of its passage', () => {
  const spans = fc.array(
    fc.tuple(fc.nat(2), fc.nat(1200), fc.nat(200)).map(([id, at, length]) => span(id, at / 10, (at + length) / 10)),
  );
  fc.assert(
    fc.property(spans, spans, (segments, overlaps) => {
      const others = [...segments, ...overlaps].filter(({ speaker_id }) => speaker_id !== 0);
      for (const { start, end } of soloClips(0, segments, overlaps)) {
        expect(segments.some((own) => own.speaker_id === 0 && own.start < start && end < own.end)).toBe(true);
        expect(others.filter((other) => other.start <= end && start <= other.end)).toEqual([]);
      }
    }),
  );
});
