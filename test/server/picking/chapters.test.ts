import { expect, test } from 'vitest';
import { findChapters } from '../../../src/server/picking/chapters.ts';
import { pickNotes } from '../../../src/server/picking/pick.ts';
import { HELD_AT, PLANNING, segmentsOf } from '../../support/chat.ts';

const WORDINGS = {
  en: (topic, detail) => `We have seen that the ${topic} is a worry for all of us, and so is the ${detail}.`,
  de: (topic, detail) => `Wir haben gesehen, dass die ${topic} für uns alle teuer ist, und auch die ${detail} ist es.`,
  fr: (topic, detail) => `Nous avons vu que le ${topic} est pour nous tous très cher, et aussi le ${detail}.`,
};

/** One speaker, who gives five minutes to each topic and never says that it changes. */
function lecture(language, topics) {
  const said = topics.flatMap(([topic, ...details]) =>
    Array.from({ length: 30 }, (_, n) => ['Ada', WORDINGS[language](topic, details[n % details.length])]),
  );
  return segmentsOf(said);
}

const ENGLISH = [
  ['fire inspection', 'alarm', 'exit'],
  ['forklift lease', 'deposit', 'dealer'],
  ['staff canteen', 'menu', 'kitchen'],
];

test.each([
  ['en', ENGLISH, ['Fire inspection', 'Forklift lease', 'Staff canteen']],
  [
    'de',
    [
      ['Brandschau', 'Sirene', 'Treppe'],
      ['Miete', 'Kaution', 'Halle'],
      ['Kantine', 'Suppe', 'Küche'],
    ],
    ['Brandschau', 'Miete', 'Kantine'],
  ],
  [
    'fr',
    [
      ['plan de secours', 'signal', 'couloir'],
      ['contrat de location', 'loyer', 'garage'],
      ['repas du soir', 'menu', 'four'],
    ],
    ['Plan de secours', 'Contrat de location', 'Repas du soir'],
  ],
])('a lecture in %s is cut where its words change, and each chapter is named', async (language, topics, titles) => {
  const chapters = await findChapters(lecture(language, topics));
  expect(chapters.map(({ title }) => title)).toEqual(titles);
  expect(chapters.map(({ start }) => Math.round(start / 60))).toEqual([0, 5, 10]);
  expect(chapters[0].start).toBe(0);
});

test('text with no capitals or punctuation gets the same chapters, and lines that are short', async () => {
  const bare = lecture('en', ENGLISH).map((said) => ({ ...said, text: said.text.toLowerCase().replace(/[,.]/g, '') }));
  expect((await findChapters(bare)).map(({ title }) => title)).toEqual([
    'Fire inspection',
    'Forklift lease',
    'Staff canteen',
  ]);
  const { lines } = await pickNotes(bare, +HELD_AT);
  expect(lines.length).toBeGreaterThan(2);
  expect(Math.max(...lines.map(({ text }) => text.length))).toBeLessThan(140);
});

test('a chapter starts at the words with which someone moves on', async () => {
  const segments = lecture('en', ENGLISH);
  segments[29].text = "Thanks. Let's move on to the forklift lease.";
  expect((await findChapters(segments))[1].start).toBeCloseTo(291.6, 0);
});

test('a short meeting has no chapters, and one that says little has no gist or title', async () => {
  expect(await findChapters(segmentsOf(PLANNING))).toEqual([]);
  expect(await findChapters([])).toEqual([]);
  const nothing = { lines: [], gist: null, title: null };
  expect(await pickNotes([], +HELD_AT)).toEqual(nothing);
  expect(await pickNotes(segmentsOf([['Ada', 'Hello, can you hear me?']]), +HELD_AT)).toEqual(nothing);
});

test('the gist and the title name what was talked about most', async () => {
  expect(await pickNotes(lecture('en', ENGLISH), +HELD_AT)).toMatchObject({
    title: 'Fire inspection and forklift lease',
    gist: expect.stringMatching(/^Fire inspection, forklift lease, staff canteen/),
  });
});
