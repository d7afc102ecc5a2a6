import fc from 'fast-check';
import { expect, test } from 'vitest';
import { retime } from '../../src/protocol/retime.ts';
import { joinTexts, locateWords, splitWords } from '../../src/protocol/words.ts';

const textsOf = (text) => splitWords(text).map(({ from, to }) => text.slice(from, to));
/** Word n is said from second n + 1, for half a second. */
const said = (text) => textsOf(text).map((word, n) => ({ start: n + 1, end: n + 1.5, text: word }));
const SPAN = { start: 0, end: 1000 };

test.for([
  ['one word for another', 'we go now', 'we stay now', '1-1.5 2-2.5 3-3.5'],
  ['one word for two', 'on cooper netties now', 'on Kubernetes now', '1-1.5 2-3.5 4-4.5'],
  ['two words for one', 'a cannot b', 'a can not b', '1-1.5 2-2.25 2.25-2.5 3-3.5'],
  ['a word put in', 'we go', 'we do go', '1-1.5 1.5-2 2-2.5'],
  ['a word put first', 'we go', 'so we go', '0-1 1-1.5 2-2.5'],
  ['other case and punctuation', 'so we go now', 'We go, now.', '2-2.5 3-3.5 4-4.5'],
  ['the first of two like words taken out', 'No, no it is', 'no it is', '2-2.5 3-3.5 4-4.5'],
  ['words that differ in a vowel sign', 'तो का की बात', 'की बात।', '3-3.5 4-4.5'],
  ['an unspaced script', '我们明天讨论预算', '我们讨论预算', '1-1.5 3-3.5 4-4.5'],
])('retiming after %s', ([, before, after, times]) => {
  const words = retime(said(before), after, SPAN);
  expect(words.map(({ start, end }) => `${start}-${end}`).join(' ')).toBe(times);
});

test('a rewrite too large to compare keeps the times at its ends', () => {
  const many = (letter, count) => Array.from({ length: count }, (_, n) => letter + n).join(' ');
  const words = retime(said(`first ${many('a', 300)} last`), `first ${many('b', 200)} last`, SPAN);
  expect([words[0].end, words[1].start, words.at(-1).start]).toEqual([1.5, 2, 302]);
});

test('whatever is kept, replaced, added or dropped, kept words keep their times and all are in order', () => {
  const steps = fc.array(fc.constantFrom('keep', 'keep', 'replace', 'add', 'drop'), { maxLength: 60, size: 'max' });
  const property = fc.property(steps, (run) => {
    const earlier = said(run.map((_, n) => `old${n}`).join(' '));
    const texts = run.flatMap(
      (step, n) => ({ keep: [`old${n}`], replace: [`new${n}`], add: [`new${n}`, `Old${n},`], drop: [] })[step],
    );
    const words = retime(earlier, texts.join(' '), SPAN);
    expect(words.map(({ text }) => text)).toEqual(texts);
    for (const word of words.filter(({ text }) => /^old/i.test(text))) {
      expect(word).toEqual({ ...earlier[word.text.match(/\d+/)], text: word.text });
    }
    const times = [SPAN.start, ...words.flatMap(({ start, end }) => [start, end]), SPAN.end];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  });
  fc.assert(property, { seed: 14 });
});

test('the words of any text are all of it, and stay within the span', () => {
  const parts = fc.oneof(fc.constantFrom(' ', '会议', 'です。', 'สวัสดี', 'نعم', 'a'), fc.string({ unit: 'grapheme' }));
  const texts = fc.array(parts).map((all) => all.join(''));
  const property = fc.property(texts, texts, (before, after) => {
    const words = retime(said(before), after, { start: 2, end: 4 });
    const found = locateWords(after, words).map(({ from, to }) => after.slice(from, to));
    expect(found.join('')).toBe(after.replace(/\s/g, ''));
    expect(words.filter(({ start, end }) => !(2 <= start && start <= end && end <= 4))).toEqual([]);
  });
  fc.assert(property, { seed: 14 });
});

test.for([
  [['We go.', 'Now.'], 'We go. Now.'],
  [['好的。', '我们走'], '好的。我们走'],
  [['これは', 'API', 'です'], 'これは API です'],
  [['สวัสดี', 'ครับ'], 'สวัสดี ครับ'],
])('%j are joined as %s', ([texts, joined]) => {
  expect(joinTexts(texts)).toBe(joined);
});
