import { describe, expect, test } from 'vitest';
import { splitAtSpeakerChanges } from '../../src/speech/speakers/changes.ts';
import { groupPieces } from '../../src/speech/speakers/grouping.ts';
import { recognise } from '../../src/speech/speakers/recognition.ts';
import { seededRandom } from '../../tools/random.ts';

describe('recognition', () => {
  /** A voice whose similarity to the first, second and third person is as given. */
  const voice = ([a = 0, b = 0, c = 0], seconds = 30) => ({
    embedding: Float32Array.of(a, b, c, Math.sqrt(Math.max(0, 1 - a * a - b * b - c * c))).map((x) => 0.8 * x),
    seconds,
  });
  const [ann, bo, cy] = [voice([1]), voice([0, 1]), voice([0, 0, 1])];

  test.each([
    ['known voices are named', [voice([0, 0.9]), voice([0.9])], [[ann], [bo]], [1, 0]],
    ['a stranger is not', [voice([0.75]), cy], [[ann], [bo]], [null, null]],
    ['a person goes to the better of two speakers', [voice([0.88]), voice([0.95])], [[ann]], [null, 0]],
    ['and to one of two equals', [ann, ann], [[ann]], [0, null]],
    ['a voice that fits two people is doubtful', [ann], [[voice([0.95])], [voice([0.92])]], [null]],
    ['one meeting on another microphone does not spoil a person', [voice([0.9])], [[bo, ann, cy]], [0]],
    ['a few words are too little to name', [voice([1], 2)], [[ann]], [null]],
    ['or to be known by', [ann], [[voice([1], 2)]], [null]],
    ['nobody is known', [ann], [], [null]],
    ['a person has no prints', [ann], [[], [ann]], [1]],
  ])('%s', (_, speakers, printsByPerson, expected) => {
    expect(recognise(speakers, printsByPerson, 'built-in-0123')).toEqual(expected);
  });

  test('TitaNet has its own threshold', () => {
    expect(recognise([voice([0.65]), voice([0, 0.55])], [[ann], [bo]], 'titanet-small')).toEqual([0, null]);
  });
});

// Two phrases by one person have a similarity of about 0.6 with the built-in model. Other models may be looser or tighter.
describe.each([
  [48, 0.6],
  [192, 0.4],
  [192, 0.75],
])('%i values with a similarity of %f', (size, likeness) => {
  const random = seededRandom(13_579);
  const unit = (values) => values.map((value) => value / Math.hypot(...values));
  const direction = () => unit(Float32Array.from({ length: size }, () => random(-1, 1)));
  const phrase = (person) => ({
    voice: {
      embedding: unit(direction().map((noise, i) => noise * Math.sqrt(1 / likeness - 1) + person[i])),
      seconds: 1.3,
    },
  });
  const turn = (person) => Array(6).fill(person).map(phrase);
  const [a, b, c] = [direction(), direction(), direction()];

  test('an utterance is cut only where the speaker changes', () => {
    const turns = splitAtSpeakerChanges([a, a, b].flatMap(turn));
    expect(turns.map(({ length }) => length)).toEqual([12, 6]);
  });

  test.each([[[0, 0, 0, 0, 0]], [[0, 1, 0, 2, 1, 2]]])('turns by %j are grouped', (order) => {
    const pieces = order.map((index) => turn([a, b, c][index]).map(({ voice }) => voice));
    expect(groupPieces(pieces)).toEqual(order);
  });
});
