import { describe, expect, test } from 'vitest';
import { splitAtSpeakerChanges } from '../../../src/speech/speakers/changes.ts';
import { groupPhrases } from '../../../src/speech/speakers/grouping.ts';
import { identifySpeakers } from '../../../src/speech/speakers/identification.ts';
import { thresholdsOf } from '../../../src/speech/speakers/thresholds.ts';
import { BUILT_IN, madeUpVoices, NEURAL, speakersOf } from '../made-up-voices.ts';

describe('recognition', () => {
  /** A voice whose similarity to the first, second and third person is as given. */
  const voice = ([a = 0, b = 0, c = 0], seconds = 30) => ({
    embedding: Float32Array.of(a, b, c, Math.sqrt(Math.max(0, 1 - a * a - b * b - c * c))).map((x) => 0.8 * x),
    seconds,
  });
  const [ann, bo, cy] = [voice([1]), voice([0, 1]), voice([0, 0, 1])];

  test.each([
    ['known voices are named', [voice([0, 0.9]), voice([0.9])], [[ann], [bo]], [1, 0]],
    ['a stranger is not', [voice([0.5]), cy], [[ann], [bo]], [null, null]],
    ['a person goes to the better of two speakers', [voice([0.88]), voice([0.95])], [[ann]], [null, 0]],
    ['and to one of two equals', [ann, ann], [[ann]], [0, null]],
    ['a voice that fits two people is doubtful', [ann], [[voice([0.95])], [voice([0.92])]], [null]],
    ['one meeting on another microphone does not spoil a person', [voice([0.9])], [[bo, ann, cy]], [0]],
    ['a few words are too little to name', [voice([1], 2)], [[ann]], [null]],
    ['or to be known by', [ann], [[voice([1], 2)]], [null]],
    ['nobody is known', [ann], [], [null]],
    ['a person has no prints', [ann], [[], [ann]], [1]],
  ])('%s', (_, speakers, printsByPerson, expected) => {
    expect(identifySpeakers(speakers, printsByPerson, BUILT_IN)).toEqual(expected);
  });

  test('a model that has not been measured gets the published threshold, whatever its name', () => {
    const names = ['titanet-small', 'own:built-in-0123456789ab', 'built-in-x-0123456789ab', 'campplus-0123456789ab'];
    for (const name of names) expect(thresholdsOf(name)).toEqual({ samePerson: 0.6, match: 0.6, chance: 0, lead: 0 });
    expect(identifySpeakers([voice([0.65]), voice([0, 0.55])], [[ann], [bo]], 'titanet-small')).toEqual([0, null]);
  });
});

describe.each([
  [BUILT_IN, 0.55],
  [NEURAL, 0.55],
  ['titanet-small', 0.4],
  ['titanet-small', 0.75],
])('with %s, and phrases of one person at a cosine of %f', (voiceModel, cohesion) => {
  const { person, turn } = madeUpVoices(13_579, cohesion);
  const [a, b, c] = [person(), person(), person()];
  const changing = [a, a, b].flatMap((voice) => turn(voice, 6));
  const meetings = [
    [0, 0, 0, 0, 0],
    [0, 1, 0, 2, 1, 2],
  ].map((order) => [order, order.map((index) => turn([a, b, c][index], 6))]);

  test('a region is cut only where the speaker changes', () => {
    const turns = splitAtSpeakerChanges(changing, voiceModel);
    expect(turns.map(({ length }) => length)).toEqual([12, 6]);
  });

  test.each(meetings)('turns by %j are grouped', (order, phrasesByUtterance) => {
    expect(speakersOf(groupPhrases({ phrasesByUtterance, voiceModel }))).toEqual(order);
  });
});
