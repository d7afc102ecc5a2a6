import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatCueTime } from '../../src/formats/clock.ts';
import { toDocx } from '../../src/formats/docx.ts';
import { FORMATS, titleFromFileName } from '../../src/formats/index.ts';
import { readTranscriptFile } from '../../src/formats/read/index.ts';
import { retime } from '../../src/protocol/retime.ts';
import { unzip } from '../support/unzip.ts';

const segment = (speaker, start, end, text) => ({ speaker, speaker_id: 0, start, end, text });
const write = (format, segments, title = 'Weekly sync') => FORMATS[format].write({ duration: 4000, segments }, title);
const plain = [
  segment('Chair', 0.5, 2, 'Hello.'),
  segment('Chair', 2.5, 4, 'Welcome.'),
  segment('Guest 2', 3661.25, 3662, 'Bye.'),
];

test.for([
  ['txt', '[0:00] Chair: Hello. Welcome.\n[1:01:01] Guest 2: Bye.\n'],
  ['md', '# Weekly sync\n\n**Chair** (0:00): Hello. Welcome.\n\n**Guest 2** (1:01:01): Bye.\n'],
])('%s joins a turn into a paragraph', ([format, expected]) => {
  expect(write(format, plain)).toBe(expected);
});

test.for([
  ['srt', '1\n01:01:01,250 --> 01:01:02,000\nGuest 2: Bye.\n\n'],
  ['vtt', 'WEBVTT\n\n01:01:01.250 --> 01:01:02.000\n<v Guest 2>Bye.\n\n'],
  ['rttm', 'SPEAKER Weekly_sync 1 3661.250 0.750 <NA> <NA> Guest_2 <NA> <NA>\n'],
])('%s writes times as its readers expect', ([format, expected]) => {
  expect(write(format, plain.slice(2))).toBe(expected);
});

test('rounding carries into the minutes', () => {
  expect(formatCueTime(59.9996, ',')).toBe('00:01:00,000');
});

test('markup in titles, names and text stays text', () => {
  const hostile = [segment('<b>A</b>', 0, 1, '![x](y) {\\an8} & -->\n\n2')];
  expect(write('vtt', hostile)).toContain('<v &lt;b&gt;A&lt;/b&gt;>![x](y) {\\an8} &amp; --&gt; 2\n');
  expect(write('srt', hostile)).toContain('‹b›A‹/b›: ![x](y) ｛\\an8｝ & --› 2\n');
  expect(write('md', hostile, '<img>')).toBe(
    '# \\<img\\>\n\n**\\<b\\>A\\</b\\>** (0:00): !\\[x\\](y) {\\\\an8} \\& --\\> 2\n',
  );
});

test('long segments become short cues that keep every word and follow each other', () => {
  fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[a-z]{1,12}$/), { minLength: 1, maxLength: 90, size: 'max' }), (words) => {
      const cues = [...write('vtt', [segment('A', 1, 21, words.join(' '))]).matchAll(/(\S+) --> (\S+)\n<v A>(.*)/g)];
      expect(cues.flatMap((cue) => cue[3].split(' '))).toEqual(words);
      expect(Math.max(...cues.map((cue) => cue[3].length))).toBeLessThan(100);
      expect([...cues.map((cue) => cue[1]), '00:00:21.000']).toEqual(['00:00:01.000', ...cues.map((cue) => cue[2])]);
    }),
    { seed: 1 },
  );
});

/** Each word takes 0.3 s from second 1 on, and each `_` is a pause as long. */
function timed(said, speaker = 'A', from = 1) {
  const slots = said.split(' ').map((text, n) => ({ text, start: from + 0.3 * n, end: from + 0.3 * (n + 1) }));
  const words = slots.filter(({ text }) => text !== '_');
  return {
    ...segment(speaker, from - 0.5, from + 0.3 * slots.length + 1, words.map(({ text }) => text).join(' ')),
    words,
  };
}

function cuesOf(...segments) {
  const cues = write('vtt', segments).matchAll(/00:00:(\S+) --> 00:00:(\S+)\n<v \w+>(.*)/g);
  return Array.from(cues, ([, start, end, text]) => [Number(start), Number(end), text]);
}

test('cues end at a sentence or a pause by preference, and have the times of their words', () => {
  const [first, second] = [
    'We have asked Dr. Adler about the whole of the budget for next year',
    'and nobody has any doubt about it.',
  ];
  expect(cuesOf(timed(`${first}. ${second}`))).toEqual([
    [1, 5.2, `${first}.`],
    [5.2, 7.3, second],
  ]);
  expect(cuesOf(timed(`${first} _ _ ${second}`))).toEqual([
    [1, 5.2, first],
    [5.8, 7.9, second],
  ]);
});

test('a long pause ends even a short cue, and a remark in that pause comes in its place', () => {
  expect(cuesOf(timed('Well _ _ _ _ _ _ _ _ _ I think so.'), timed('Go on then.', 'B', 2))).toEqual([
    [1, 1.7, 'Well'],
    [2, 2.9, 'Go on then.'],
    [4, 4.9, 'I think so.'],
  ]);
});

test('a sentence that was typed in where nobody paused is still shown for a while', () => {
  const heard = timed('Yes. No.');
  const text = `Yes. ${'This was typed in later by somebody who had listened again. '.repeat(3)}No.`;
  const cues = cuesOf({ ...heard, text, words: retime(heard.words, text, heard) });
  expect(Math.min(...cues.map(([start, end]) => end - start))).toBeGreaterThan(0.3);
});

test.for([
  '我们明天讨论明年的预算，然后再决定要不要招聘新的同事。如果大家没有别的意见，今天的会议就到这里。',
  'พรุ่งนี้เราจะคุยเรื่องงบประมาณของปีหน้ากัน แล้วค่อยตัดสินใจว่าจะรับพนักงานใหม่หรือไม่',
])('unspaced text breaks at a shorter length, with and without word times: %s', (text) => {
  const untimed = segment('A', 0, 6, text);
  for (const one of [untimed, { ...untimed, words: retime([], text, untimed) }]) {
    expect(cuesOf(one).map((cue) => cue[2])).toEqual(text.split(/(?<=。)| /));
  }
});

test('paragraphs put no space into Chinese, and end where the direction changes', () => {
  const turn = ['好的。', '我们走。', 'OK نبدأ الآن.'].map((text, n) => segment('A', n, n + 1, text));
  expect(write('txt', turn)).toBe('[0:00] A: 好的。我们走。\n[0:02] A: OK نبدأ الآن.\n');
});

test('right-to-left text is marked as such in subtitles and documents, also when it begins in Latin', async () => {
  const text = 'Google Meet لا يعمل اليوم.';
  const segments = [segment('Sam', 0, 2, text)];
  expect(write('srt', segments)).toContain(`\nSam: \u202b${text}\u202c\n`);
  for (const format of ['srt', 'vtt']) {
    expect(readTranscriptFile(Buffer.from(write(format, segments))).turns).toMatchObject([{ name: 'Sam', text }]);
  }
  const xml = (await unzip(await toDocx({ segments }, 'Title', 'Today', [])))['word/document.xml'].toString();
  expect(xml).toMatch(
    /<w:bidi\/><\/w:pPr><w:r><w:t[^>]*>Google Meet<\/w:t><\/w:r><w:r><w:rPr><w:rtl\/><\/w:rPr><w:t[^>]*> لا يعمل اليوم\./,
  );
});

test.for([
  ['Созвон 会议 (1).M4A', 'Созвон 会议 (1)'],
  ['v1.2 review.mp3', 'v1.2 review'],
  ['Standup 2024.10.15', 'Standup 2024.10.15'],
  ['.wav', '.wav'],
  ['no extension', 'no extension'],
])('%s gives the title %s', ([name, title]) => {
  expect(titleFromFileName(name)).toBe(title);
});
