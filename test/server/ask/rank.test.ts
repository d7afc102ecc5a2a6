import { expect, test } from 'vitest';
import { dayNumberIn, findPeriod } from '../../../src/server/ask/periods.ts';
import { readQuestions } from '../../../src/server/ask/question.ts';
import { rankPassages } from '../../../src/server/ask/rank.ts';
import { segmentsOf } from '../../support/chat.ts';

const smallTalk = (count) =>
  Array.from({ length: count }, (_, n) => [
    n % 2 ? 'Maya Chen' : 'Tom Okafor',
    `We went over the seating and the coffee for room ${n} once more, and nobody had a strong feeling about it.`,
  ]);
const TURNS = [
  ['Maya Chen', 'The agenda today has the forklifts, the racking and the insurance.'],
  ...smallTalk(30),
  ['Maya Chen', 'Leasing the forklifts would spare us the repairs in the first year.'],
  ['Tom Okafor', 'Buying the forklifts is cheaper after three years of heavy use.'],
  ['Maya Chen', 'Electric ones need a charging bay next to the loading dock.'],
  ...smallTalk(30),
  ['Tom Okafor', 'The racking supplier is late, and wants eight percent more for steel.'],
  ['Maya Chen', 'A second racking supplier could deliver within ten days.'],
  ...smallTalk(30),
  ['Ines Duarte', 'Our insurance must name the new address before anything moves.'],
];
const segments = segmentsOf(TURNS);
const startOf = (words) => segments.find(({ text }) => text.includes(words)).start;
const SPEAKERS = ['Maya Chen', 'Tom Okafor', 'Ines Duarte'];
const notes = [{ kind: 'decision', start: startOf('Leasing') }];
const rank = (questions, likenesses = []) =>
  rankPassages([{ segments, notes }], readQuestions(questions, SPEAKERS), likenesses);

test.for([
  [['What did Tom say about the forklifts?'], 'Buying'],
  [["What was Maya's view of forklifts?"], 'Leasing'],
  [['what did tom say about the forklifts'], 'Buying'],
  [['What did Ines say?'], 'Our insurance'],
  [['What was decided?'], 'Leasing'],
  [['What was said about the insurance at the start?'], 'The agenda'],
  [['What was said about the insurance in the last five minutes?'], 'Our insurance'],
  [['What did Tom say about the racking?', 'And Maya?'], 'A second'],
  [['What did Tom say about the racking?', 'What about the forklifts?'], 'Buying'],
  [['What about the racking?', 'When could it be delivered?'], 'A second'],
  [['What about the racking?', 'Where is the charging bay?'], 'Electric'],
])('%s finds "%s"', async ([questions, words]) => {
  const { matches, isDoubtful } = await rank(questions);
  expect([matches[0].start, isDoubtful]).toEqual([startOf(words), false]);
});

test('a question that the meeting does not answer is doubtful, though a word of it was said', async () => {
  expect(await rank(['Which dentist approved the steel braces for Helsinki?'])).toMatchObject({ isDoubtful: true });
  expect((await rank(['Where is Helsinki?'])).matches).toEqual([]);
});

test('meaning finds a stretch that has none of the words, and a model is given the talk around it', async () => {
  const start = startOf('eight percent');
  const likenesses = [
    { meeting: 0, start, end: start + 9, similarity: 0.5, isBeyondChance: true },
    { meeting: 0, start: 0, end: 300, similarity: 0.1 },
  ];
  const { matches, context, isDoubtful } = await rank(['Did prices rise?'], likenesses);
  expect([matches[0].start, context[1].start, isDoubtful]).toEqual([start, start + 10, false]);
});

test('scripts without spaces are found by pairs of characters', async () => {
  const chinese = segmentsOf([
    ['甲', '大家好，我们先看一下上周的进度。'],
    ['乙', '明年的预算是五十万元。'],
    ['甲', '天气预报说明天下雨。'],
  ]);
  const { matches } = await rankPassages(
    [{ segments: chinese, notes: [] }],
    readQuestions(['预算是多少？'], ['甲', '乙']),
    [],
  );
  expect(matches[0].start).toBe(10);
});

test.for([
  ['What did we say yesterday?', '2025-03-04', '2025-03-05'],
  ['What was agreed last week?', '2025-02-24', '2025-03-03'],
  ['What did Tom say on Monday?', '2025-03-03', '2025-03-04'],
  ['What happened last Wednesday?', '2025-02-26', '2025-02-27'],
  ['What was the plan in November?', '2024-11-01', '2024-12-01'],
  ['What is due on Friday?'],
])('"%s", asked early on 5 March in Tokyo', ([question, ...days]) => {
  const { period } = findPeriod(question, dayNumberIn('Asia/Tokyo')(Date.parse('2025-03-04T20:00Z')));
  const named = period ? [period.fromDay, period.toDay] : [];
  expect(named.map((day) => new Date(day * 86_400_000).toISOString().slice(0, 10))).toEqual(days);
});
