import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerSchema, hypothesisOf } from '../../../src/server/model-servers/transcription-answer.ts';

const read = (answer) => hypothesisOf(answerSchema.parse(answer), 10);
const timed = (...words) => words.map(([word, start, end, probability]) => ({ word, start, end, probability }));
const timesOf = (answer) => read(answer).words?.map(({ text, start, end }) => `${text} ${start}-${end}`);

test('words without punctuation become the parts of the text', () => {
  const words = timed(['Well', 0, 1], ['a', 2, 3], ['well', 3, 4], ['known', 4, 5], ['3', 6, 7], ['5', 7, 8]);
  expect(timesOf({ text: ' Well, a well-known — 3.5%!', words })).toEqual([
    'Well, 0-1',
    'a 2-3',
    'well-known 3-5',
    '— 5-6',
    '3.5%! 6-8',
  ]);
});

test('whisper.cpp’s tokens are joined, over the end of a line too, and an unsure one makes its word doubtful', () => {
  const segments = [
    { text: ' The Sub', words: timed([' The', 0, 1, 0.9], [' Sub', 1, 2, 0.9]) },
    { text: 'rosa plan.', words: timed(['rosa', 2, 3, 0.4], [' plan', 3, 4, 0.5], ['.', 4, 6, 0.1]) },
    { text: ' [BLANK_AUDIO]' },
  ];
  expect(read({ text: ' The Sub\nrosa plan.\n [BLANK_AUDIO]\n', segments })).toEqual({
    text: 'The Subrosa plan.',
    words: [
      { text: 'The', start: 0, end: 1 },
      { text: 'Subrosa', start: 1, end: 3, is_doubtful: true },
      { text: 'plan.', start: 3, end: 4 },
    ],
  });
});

test('Chinese is timed by its own words, even where tokens hold parts of a character', () => {
  const words = timed(['我', 0, 1], ['们明', 1, 3], ['天', 3, 4], ['\ufffd', 4, 4.5], ['\ufffd', 4.5, 5], ['论', 5, 6]);
  expect(timesOf({ text: '我们明天讨论。', words })).toEqual(['我们 0-2', '明天 2-4', '讨论。 5-6']);
});

test('what the service takes for silence is dropped, with its words', () => {
  const segments = [
    { text: ' Yes.', start: 0, end: 2, no_speech_prob: 0.9, avg_logprob: -1.5 },
    { text: ' Yes.', start: 2, end: 4, no_speech_prob: 0.9, avg_logprob: -0.5 },
    { text: ' No.', start: 4, end: 6, no_speech_prob: 0.1, avg_logprob: -1.5 },
  ];
  const words = timed(['Yes', 0, 1], ['Yes', 2, 3], ['No', 4, 5]);
  expect(timesOf({ text: 'Yes. Yes. No.', segments, words })).toEqual(['Yes. 2-3', 'No. 4-5']);
  expect(read({ text: 'Yes.', segments: segments.slice(0, 1) })).toEqual({ text: '' });
});

test.for([
  [9, 9.5],
  [-40, 3],
  [1e9, 1e9],
  [null, null],
  ['2', {}],
])('a word at %j leaves its neighbours be', (times) => {
  const words = timed(['one', 0, 1], ['two', 1, 2], ['six', ...times], ['ten', 3, 4], ['end', 4, 99]);
  expect(timesOf({ text: 'one two six ten end', words })).toEqual([
    'one 0-1',
    'two 1-2',
    'six 2-3',
    'ten 3-4',
    'end 4-10',
  ]);
});

test.for([
  ['in milliseconds', timed(['one', 1000, 2000], ['two', 2000, 3000])],
  ['all at 0', timed(['one', 0, 0], ['two', 0, 0])],
  ['of another text', timed(['aaa', 0, 1], ['bbb', 1, 2])],
  ['malformed', [null, 5]],
  ['endless', timed(['one', 0, 1], ['two', 1, 2], ['x'.repeat(20_000), 2, 3])],
])('words that are %s give way to segments, or to no times', ([, words]) => {
  const segments = [{ text: 'one two', start: 4, end: 6 }];
  expect(timesOf({ text: 'one two', words, segments })).toEqual(['one 4-5', 'two 5-6']);
  expect(read({ text: 'one two', words, segments: null, language: 7 })).toEqual({ text: 'one two' });
});

test('whatever the times, words are the whole text, in order, and within the audio', () => {
  const time = fc.oneof({ weight: 9, arbitrary: fc.double({ min: -1, max: 11 }) }, fc.double());
  const token = fc.tuple(fc.constantFrom('a', 'A,', 'to', 'the', '—', 'é'), time, time);
  const property = fc.property(fc.array(token), (tokens) => {
    const text = tokens.map(([word]) => word).join(' ');
    const { words } = read({ text, words: timed(...tokens) });
    if (!words) return;
    expect(words.map((word) => word.text).join(' ')).toBe(text);
    const times = [0, ...words.flatMap(({ start, end }) => [start, end]), 10];
    expect(times.every((seconds, i) => seconds >= (times[i - 1] ?? 0))).toBe(true);
  });
  fc.assert(property, { numRuns: 2000 });
});
