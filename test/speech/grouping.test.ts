import { describe, expect, test } from 'vitest';
import { groupPieces } from '../../src/speech/speakers/grouping.ts';
import { seededRandom } from '../../tools/random.ts';

/** People take turns in order; each piece has four phrases scattered widely around its speaker's voice. */
function meeting(people, pieceCount) {
  const random = seededRandom(987_654);
  const voices = Array.from({ length: people }, () => Float32Array.from({ length: 40 }, () => random(-0.2, 0.2)));
  const truth = Array.from({ length: pieceCount }, (_, i) => i % people);
  const phrase = (voice) => ({
    embedding: voice.map((value) => value + random(-0.17, 0.17)),
    seconds: random(0.6, 1.6),
  });
  return { truth, pieces: truth.map((speaker) => Array.from({ length: 4 }, () => phrase(voices[speaker]))) };
}

test.each([
  [1, 1],
  [1, 6],
  [1, 2000],
  [2, 8],
  [2, 2000],
  [8, 60],
  [20, 400],
])('%i people in %i pieces are counted and told apart', (people, pieceCount) => {
  const { truth, pieces } = meeting(people, pieceCount);
  expect(groupPieces(pieces)).toEqual(truth);
});

test.each([1, 2, 5])('a count of %i overrules the three that are heard', (speakers) => {
  expect(new Set(groupPieces(meeting(3, 60).pieces, speakers)).size).toBe(speakers);
});

test('a count above the number of pieces gives a speaker to each', () => {
  expect(groupPieces(meeting(2, 2).pieces, 9)).toEqual([0, 1]);
});

test('a recording played many times over is one speaker', () => {
  expect(new Set(groupPieces(Array(50).fill(meeting(1, 1).pieces[0])))).toEqual(new Set([0]));
});

test('a given count is kept to even among pieces that are all the same', () => {
  expect(new Set(groupPieces(Array(10).fill(meeting(1, 1).pieces[0]), 4)).size).toBe(4);
});

test('no pieces have no speakers', () => {
  expect([groupPieces([]), groupPieces([], 3)]).toEqual([[], []]);
});

describe('near voices', () => {
  /** `count` pieces at this squared distance from the first voice, each kind in a direction of its own. */
  const near = (distance, direction, count, seconds = 8) => {
    const embedding = new Float32Array(8).fill(Math.sqrt(distance), direction, direction + 1);
    return Array(count).fill([{ embedding, seconds }]);
  };
  const first = near(0, 0, 10);

  test.each([
    ['are one person in two moods when nobody else speaks', [first, near(0.25, 1, 10)], 1],
    ['are two when a third shows that the room makes all alike', [first, near(0.22, 1, 10), near(0.5, 2, 10)], 3],
    ['are one when the third is far', [first, near(0.22, 1, 10), near(1.5, 2, 10)], 2],
    ['are one when the third only asks a question', [first, near(0.25, 1, 10), near(0.9, 2, 1)], 2],
    ['are not made of many short noises', [first, near(0.9, 1, 60, 0.6)], 1],
  ])('%s', (_, kinds, people) => {
    expect(new Set(groupPieces(kinds.flat())).size).toBe(people);
  });

  test('must lie further apart where one speaker is likely', () => {
    const pieces = [...first, ...near(0.43, 1, 10)];
    expect([false, true].map((isOneLikely) => new Set(groupPieces(pieces, undefined, isOneLikely)).size)).toEqual([
      2, 1,
    ]);
  });
});
