import { expect, test } from 'vitest';
import { findFloorFaults } from '../../tools/floor-faults.ts';

const FLOORS = { ground: ['a', 'b', 'c'], top: ['app.ts'] };
const FILES = ['a/1.ts', 'b/1.ts', 'c/1.ts', 'app.ts'];

test.for([
  ['imports that go down or sideways', ['app.ts a/1.ts', 'a/1.ts b/1.ts', 'a/1.ts a/2.ts', 'a/2.ts a/1.ts'], []],
  ['an import from above', ['a/1.ts app.ts'], ['a/1.ts imports app.ts, from a higher floor.']],
  ['a circle through other files', ['a/1.ts b/1.ts', 'b/2.ts c/1.ts', 'c/2.ts a/3.ts'], [/in a circle: a.*; b.*; c/]],
])('%s', ([, pairs, faults]) => {
  const imports = pairs.map((pair) => pair.split(' ')).map(([from, to]) => ({ from, to }));
  expect(findFloorFaults(FLOORS, FILES, imports)).toEqual(faults.map((fault) => expect.stringMatching(fault)));
});

test('every folder needs a floor, and every entry a folder', () => {
  expect(findFloorFaults(FLOORS, [...FILES.slice(1), 'd/1.ts'], [])).toEqual([
    'd is on no floor.',
    'a has a floor, but is gone.',
  ]);
});
