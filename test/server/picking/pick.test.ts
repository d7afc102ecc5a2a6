import { readFileSync } from 'node:fs';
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

test("a sentence is whole across a listener's yeah, but not across an answer", () => {
  const texts = (reply) =>
    sentencesOf(
      [
        ['Tom', 'The lease ends'],
        ['Ines', reply],
        ['Tom', 'in June.'],
      ].map(([speaker, text], n) => ({ speaker, text, start: n, end: n + 1 })),
    ).map(({ text }) => text);
  expect(texts('Yeah.')).toEqual(['The lease ends in June.', 'Yeah.']);
  expect(texts('I thought that it had ended already.')).toHaveLength(3);
});

test.each([
  ["Um, I'll I'll email the the landlord about the lease.", 'action'],
  ['I will repaint the loading bay on Friday.', 'action'],
  ["I'll start the stock count on Monday.", 'action'],
  ["I'll send you the numbers tomorrow.", 'action'],
  ["I'll send the agenda for the staff party.", 'action'],
  ["Today I'm going to talk about the steel shelving.", undefined],
  ["Let's go with the steel shelving.", 'decision'],
  ["We're going with the cheaper insurer.", 'decision'],
  ['I will repaint the loading bay.', 'suggested action'],
  ["I'll probably call the landlord about the lease.", 'suggested action'],
  ["We'll use steel shelving in the loading bay.", 'suggested decision'],
  ["I'll go over what we decided about the shelving.", undefined],
  ['Last meeting we decided to buy steel shelving.', undefined],
  ["I'll show you the shelving prices on the next slide.", undefined],
  ["If the rent rises, we'll cancel the lease.", undefined],
  ["The landlord said I'll send the lease papers.", undefined],
  ["I'll send the the lease to the we need a", undefined],
  ["I'll send that.", undefined],
])('"%s" is taken for: %s', async (text, expected) => {
  const { lines } = await pickNotes(segmentsOf([...PLANNING, ['Tom Okafor', text]]), +HELD_AT);
  const line = lines.find(({ kind, start }) => kind !== 'summary' && start >= 90);
  expect(line && `${line.is_suggestion ? 'suggested ' : ''}${line.kind}`).toBe(expected);
});

test('only a few doubtful items are suggested', async () => {
  const things = ['loading bay', 'staff canteen', 'front gate', 'boiler room', 'bicycle shed', 'north wall'];
  const said = things.map((thing) => ['Tom Okafor', `I will repaint the ${thing}.`]);
  const actions = await picked([...PLANNING, ...said], 'action');
  expect(actions.filter(({ is_suggestion }) => is_suggestion)).toHaveLength(3);
});

test.each([
  ['Nous avons décidé de louer les chariots pour le dépôt.', 'Je vais envoyer le contrat à la banque avant mercredi.'],
  ['Hemos decidido alquilar las carretillas para el almacén.', 'Voy a enviar el contrato al banco el miércoles.'],
])('"%s" is a decision, and "%s" an action', async (decision, action) => {
  const { lines } = await pickNotes(
    segmentsOf([
      ['Ana', decision],
      ['Luc', action],
    ]),
    +HELD_AT,
  );
  expect(lines).toMatchObject([
    { kind: 'decision', is_suggestion: 0 },
    { kind: 'action', is_suggestion: 0, owner: 'Luc', due: '2025-03-05' },
  ]);
});

test('the sample meeting gives its decision and its three promises', async () => {
  const { segments } = JSON.parse(readFileSync(new URL('../../fixtures/sample-meeting.json', import.meta.url), 'utf8'));
  const { lines } = await pickNotes(segments, +HELD_AT);
  const listed = lines.filter(({ kind, is_suggestion }) => kind !== 'summary' && !is_suggestion);
  expect(listed.map(({ kind, text }) => `${kind}: ${text.slice(0, 21)}`)).toEqual([
    'decision: The calendar can wait',
    'action: I will fix the search',
    'action: I will call those cus',
    'action: I will share the plan',
  ]);
});
