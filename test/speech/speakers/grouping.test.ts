import { describe, expect, test } from 'vitest';
import { groupPhrases } from '../../../src/speech/speakers/grouping.ts';
import { madeUpVoices, NEURAL, speakersOf } from '../made-up-voices.ts';

const group = (phrasesByUtterance, more = {}) => groupPhrases({ phrasesByUtterance, voiceModel: NEURAL, ...more });
const count = (phrasesByUtterance, more) => new Set(group(phrasesByUtterance, more).speakerIds.flat()).size;

/** People take turns in order, of four phrases each. */
function meeting(people, utteranceCount) {
  const { person, turn } = madeUpVoices(987_654);
  const voices = Array.from({ length: people }, person);
  const truth = Array.from({ length: utteranceCount }, (_, i) => i % people);
  return { truth, utterances: truth.map((speaker) => turn(voices[speaker], 4)) };
}

test.each([
  [1, 1],
  [1, 6],
  [1, 1000],
  [2, 8],
  [2, 1000],
  [8, 60],
  [20, 400],
])('%i people in %i utterances are counted and told apart, with no doubt', (people, utteranceCount) => {
  const { truth, utterances } = meeting(people, utteranceCount);
  const grouping = group(utterances);
  expect([speakersOf(grouping), grouping.isCountDoubtful]).toEqual([truth, false]);
});

describe('a given count', () => {
  test.each([1, 2, 5])('of %i overrules the three that are heard', (speakers) => {
    expect(count(meeting(3, 60).utterances, { speakers })).toBe(speakers);
  });

  test('that is too high splits no main speaker', () => {
    const { truth, utterances } = meeting(2, 60);
    const labels = group(utterances, { speakers: 4 }).speakerIds.map(([first]) => first);
    const sizes = [...new Set(labels)].map((label) => labels.filter((other) => other === label).length);
    expect(sizes.sort((a, b) => a - b).slice(0, 2)).toEqual([1, 1]);
    expect(labels).toHaveLength(truth.length);
  });

  test('above the number of utterances gives a speaker to each', () => {
    expect(speakersOf(group(meeting(2, 2).utterances, { speakers: 9 }))).toEqual([0, 1]);
  });

  test('is kept to even among utterances that are all the same', () => {
    expect(count(Array(10).fill(meeting(1, 1).utterances[0]), { speakers: 4 })).toBe(4);
  });
});

test('a recording played many times over is one speaker', () => {
  expect(count(Array(50).fill(meeting(1, 3).utterances).flat())).toBe(1);
});

test('no utterances have no speakers', () => {
  expect([group([]).speakerIds, group([], { speakers: 3 }).speakerIds]).toEqual([[], []]);
});

describe('beside one speaker', () => {
  const { person, near, turn } = madeUpVoices(2468);
  const first = person();
  const turns = (voice, utteranceCount, phrases = 4) =>
    Array.from({ length: utteranceCount }, () => turn(voice, phrases));
  const main = turns(first, 20);
  const [mood, twin, sibling] = [0.9, 0.785, 0.6].map((cosine) => turns(near(first, cosine), 20));

  test.each([
    ['another mood is nobody new', mood, 1, false],
    ['a voice that is nearly as like as a mood raises a doubt', twin, 1, true],
    ['a like voice is somebody', sibling, 2, false],
    ['one question makes somebody', turns(person(), 1), 2, false],
    ['one word does not', turns(person(), 1, 1).map(([word]) => [{ ...word, seconds: 0.6 }]), 1, false],
    [
      'nor do many noises that are like nothing',
      Array.from({ length: 30 }, () => [{ embedding: person(), seconds: 0.6 }]),
      1,
      false,
    ],
    ['nor does one sound that comes again and again', Array(30).fill(turn(person(), 1)), 1, false],
  ])('%s', (_, other, people, isDoubtful) => {
    const utterances = [...main, ...other];
    expect([count(utterances), group(utterances).isCountDoubtful]).toEqual([people, isDoubtful]);
  });

  test('a doubt is settled by a given count, or by hearing two talk at once', () => {
    const truth = [...main.map(() => 0), ...twin.map(() => 1)];
    const given = group([...main, ...twin], { speakers: 2 });
    expect([speakersOf(given), given.isCountDoubtful]).toEqual([truth, false]);
    expect(speakersOf(group([...main, ...twin], { areSeveral: true }))).toEqual(truth);
  });

  test('two who were heard at once stay whole when the count is given too', () => {
    const truth = [...main.map(() => 0), ...twin.map(() => 1)];
    expect(speakersOf(group([...main, ...twin], { speakers: 2, areSeveral: true }))).toEqual(truth);
    expect(count([...main, ...twin], { speakers: 1, areSeveral: true })).toBe(1);
  });

  // The voices come from one random sequence, so they are made here, in a fixed order, and not in the tests.
  const lateSound = [...turns(first, 150), ...Array(60).fill(turn(person(), 1))];
  const second = person();
  const odd = { embedding: near(first, 0.2).map((value, i) => 0.95 * value + 0.3 * second[i]), seconds: 1 };
  const mixed = [...turn(first, 2), odd, ...turn(first, 2), ...turn(second, 3)];
  const ofSecond = turns(second, 5);

  test('a sound that first comes late in a long meeting makes nobody either', () => {
    expect(count(lateSound)).toBe(1);
  });

  test('a change of speaker is found within an utterance, but one odd phrase makes none', () => {
    const [own, [a], [b]] = group([mixed, main[0], ...ofSecond, ...main]).speakerIds;
    expect(own).toEqual([a, a, a, a, a, b, b, b]);
    expect(a).not.toBe(b);
  });
});
