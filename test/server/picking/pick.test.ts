import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dueReader } from '../../../src/server/picking/due-dates.ts';
import { pickNotes } from '../../../src/server/picking/pick.ts';
import { sentencesOf } from '../../../src/server/picking/sentences.ts';
import { HELD_AT, PLANNING, segmentsOf } from '../../support/chat.ts';

async function picked(turns, kind) {
  return (await pickNotes(segmentsOf(turns), +HELD_AT)).lines.filter((line) => line.kind === kind);
}

test('decisions and commitments are picked with owners and days, and guesses and small talk are not', async () => {
  expect(await picked(PLANNING, 'decision')).toMatchObject([{ text: PLANNING[4][1], start: 40 }]);
  expect(await picked(PLANNING, 'action')).toMatchObject([
    { start: 50, owner: 'Tom Okafor', due: '2025-03-05' },
    { start: 60, owner: 'Ines Duarte', due: '2025-03-04' },
  ]);
  expect((await picked(PLANNING, 'summary')).map(({ start }) => start)).toEqual([10, 20, 80]);
});

test.each([
  ['Ines will order the labels.', ['Ines Duarte']],
  ['I spoke to Karl, and Karl is going to repaint the loading bay.', ['Karl']],
  ['Someone needs to update the insurance policy.', [null]],
  ['Prices will rise sharply in spring.', []],
  ["I'll be honest, the margins look thin.", []],
  ['I will not sign the lease renewal.', []],
  ['Could you explain the racking costs?', []],
])('%s', async (text, owners) => {
  const actions = await picked([...PLANNING, ['Tom Okafor', text]], 'action');
  expect(actions.slice(2).map(({ owner }) => owner)).toEqual(owners);
});

test.each([
  ['by Friday', '2025-03-07'],
  ['by the end of the month', '2025-03-31'],
  ['by the end of next week', '2025-03-14'],
  ['in two weeks', '2025-03-17'],
  ['on the 2nd of January', '2026-01-02'],
  ['with the figures from Tuesday by Thursday', '2025-03-06'],
  ["with last Friday's figures", null],
  ['now, in a second', null],
])('"%s" is due on %s', async (words, due) => {
  expect((await dueReader('en', +HELD_AT))(`I will send it ${words}.`)).toBe(due);
});

test.each([
  [['I suggest we close the old site in June.', 'Sounds good.'], ['I suggest we close the old site in June.']],
  [['I suggest we close the old site in June.', 'That is too early.'], []],
  [["Then that's settled. The old site closes in June."], ['The old site closes in June.']],
  [["Then that's settled. The next item is the staff canteen."], []],
])('a decision can take two sentences: %j', async (said, decisions) => {
  const found = await picked([...PLANNING, ...said.map((text, n) => [`Guest ${n}`, text])], 'decision');
  expect(found.slice(1).map(({ text }) => text)).toEqual(decisions);
});

test('other languages get their own cues, or a summary alone', async () => {
  const german = [
    ['Anna', 'Wir haben beschlossen, das Lager im April zu verlegen.'],
    ['Jonas', 'Anna will lieber neue Regale kaufen, aber das ist uns zu teuer.'],
    ['Jonas', 'Ich schicke den Vertrag bis Mittwoch an die Spedition.'],
  ];
  expect(await picked(german, 'decision')).toMatchObject([{ start: 0 }]);
  expect(await picked(german, 'action')).toMatchObject([{ owner: 'Jonas', due: '2025-03-05' }]);
  const japanese = [['田中', 'はい。倉庫の移転は二週間遅れています。新しい棚は来月届く予定です。']];
  expect((await picked(japanese, 'summary')).map(({ text }) => text)).toEqual([
    '倉庫の移転は二週間遅れています。',
    '新しい棚は来月届く予定です。',
  ]);
});

test('a sentence is whole across subtitles, and any text gives short sentences inside the meeting', () => {
  const cues = segmentsOf([
    ['Tom', 'I will call Dr. Rao about'],
    ['Tom', 'the permit. Then lunch.'],
  ]);
  expect(sentencesOf(cues).map(({ text }) => text)).toEqual(['I will call Dr. Rao about the permit.', 'Then lunch.']);
  const holds = (texts) =>
    sentencesOf(segmentsOf(texts.map((text) => ['Tom', text.repeat(60)]))).every(
      ({ text, start }) => text !== '' && [...text].length <= 400 && start >= 0 && start < texts.length * 10,
    );
  fc.assert(fc.property(fc.array(fc.string({ unit: 'grapheme' })), holds), { seed: 1, numRuns: 30 });
});
