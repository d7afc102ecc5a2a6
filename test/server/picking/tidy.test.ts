import { expect, test } from 'vitest';
import { withoutFillers } from '../../../src/protocol/fillers.ts';
import { tidySentence } from '../../../src/server/picking/tidy.ts';

test.each([
  ['Um, we need the, uh, permit.', 'en', 'We need the permit.'],
  ['It is late, um. Uh so we wait.', 'en', 'It is late. So we wait.'],
  ['If it rains, uh, we stay.', 'en', 'If it rains, we stay.'],
  ['Um iPhones are um fine with that.', null, 'iPhones are fine with that.'],
  ['Um.', 'en', ''],
  ['Wir treffen uns, ähm, um acht.', 'de', 'Wir treffen uns, um acht.'],
])('fillers go from "%s"', (said, language, read) => {
  expect(withoutFillers(said, language)).toBe(read);
});

test.each([
  'Uh-huh, the ER needs a 5 mm tube and a ten mm one.',
  'Er kommt um acht Uhr.',
  'Det er i orden.',
  'Temos um problema.',
  'はい。  そうです。',
])('"%s" has no fillers', (said) => {
  expect(withoutFillers(said)).toBe(said);
});

test.each([
  ['Okay, so um we need we need the the sh shorter lease,', 'We need the shorter lease.'],
  ["I I'll call the ven- vendor, you know, about it.", "I'll call the vendor about it."],
  ['W we, we think it is in in the van.', 'We think it is in the van.'],
])('false starts go from "%s"', (said, read) => {
  expect(tidySentence(said)).toBe(read);
});

test.each([
  'No, no, that is very very wrong.',
  'They had had enough of it.',
  'The code is four four two two, and the split is 50 50.',
  'It goes on and on and on, with more and more and more.',
  'If you like it, it stays.',
  'You log in in the morning.',
  'The plan b budget has a 5 m margin.',
  'So far the car carpet is a A grade.',
  'Well water is what they drink.',
  'Nous nous voyons demain.',
])('"%s" keeps every word', (said) => {
  expect(tidySentence(said)).toBe(said);
});
