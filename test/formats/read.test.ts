import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/formats/index.ts';
import { UnreadableTranscript } from '../../src/formats/read/errors.ts';
import { readTranscriptFile } from '../../src/formats/read/index.ts';
import { isTranscriptFile } from '../../src/formats/read/sniff.ts';
import { fixture } from '../support/client.ts';
import { srtOf } from '../support/subtitles.ts';

const read = (content) => readTranscriptFile(Buffer.from(content)).turns;
const said = (content) => read(content).map(({ name, text }) => `${name}|${text}`);

test('Zoom: any display name is a speaker, and short cues are joined', () => {
  expect(read(fixture('zoom.vtt'))).toEqual([
    { name: 'Zoë Müller', start: 1.2, end: 7, text: 'Good morning. The plan is this: we ship at 10:30 on Friday.' },
    { name: 'José García (he/him)', start: 7.5, end: 11, text: 'I will send the café’s budget by Monday.' },
    { name: 'sam’s iPhone', start: 11.2, end: 12, text: 'Agreed.' },
  ]);
});

test('Teams: voices, ids, comments, entities, and cues that overlap or come out of order', () => {
  expect(read(fixture('teams.vtt'))).toEqual([
    { name: 'Müller, Zoë', start: 3, end: 9, text: 'Reminder: R&D needs <5 days for the whole review.' },
    { name: 'Sam O’Neil', start: 6.5, end: 7, text: '42' },
    { name: '', start: 10, end: 11, text: 'Sam: is that you?' },
  ]);
});

test.for([
  ['0:0:2.90 --> 0:1:4.5', 2.09, 64.005],
  ['00:02.9 --> 01:04.50 align:start', 2.9, 64.5],
  ['00:00:02,900-->00:01:04', 2.9, 64],
])('the times %s', ([timing, start, end]) => {
  expect(read(`WEBVTT\n\n${timing}\nHello`)).toMatchObject([{ start, end }]);
});

test.for([
  [
    ['The plan is this: wait.', 'Note: it rains.', 'See https://example.org at 10:30.'],
    ['', '', ''],
  ],
  [
    ['Here is the thing: no.', 'And one more point: yes.'],
    ['', ''],
  ],
  [
    ['We flew on.', 'Paris: what a city.', 'It rained.'],
    ['', '', ''],
  ],
  [
    ['Ana: Hello,', 'my view is this: no.', 'Ben: Why?', 'Tell me.'],
    ['Ana', 'Ana', 'Ben', 'Ben'],
  ],
  [
    ['王伟：你好', '李娜：早上好'],
    ['王伟', '李娜'],
  ],
  [
    ['Ana: Ready?\nBen: Yes.', 'Ben: Go.'],
    ['Ana', 'Ben', 'Ben'],
  ],
  [
    ['Ana: Hello.', 'The plan is this: wait.'],
    ['Ana', 'Ana'],
  ],
  [
    ['We met.', 'Okay: go.', 'It rained.', 'Okay: stop.'],
    ['', '', '', ''],
  ],
])('who speaks in %j', ([lines, names]) => {
  expect(read(srtOf(lines)).map(({ name }) => name)).toEqual(names);
});

test('markup and control characters go, and comparisons stay', () => {
  expect(said(srtOf(['{\\an8}<i>If</i> a < b\0 and\x07 c > d&#0;&#27;']))).toEqual(['|If a < b and c > d\ufffd']);
});

test.for(['vtt', 'srt'])('our own %s comes back', (format) => {
  const segments = [
    { speaker: 'Speaker 1', start: 0, end: 9, text: `Mind this: ${'R&D goes on and on, '.repeat(8)}and ends.` },
    { speaker: 'ana b.', start: 9, end: 10, text: '12' },
  ];
  expect(read(FORMATS[format].write({ segments }, ''))).toEqual(
    segments.map(({ speaker, ...rest }) => ({ name: speaker, ...rest })),
  );
});

const WESTERN = ['Zoë: Le café coûte 5 € – c’est déjà très cher.', 'José: Nous allons en parler demain.'];
const CHINESE = ['王伟: 我们今天讨论一下明年的预算问题。', '李娜: 好的，我会在星期五之前发给大家。'];
test.for([
  ...['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be', 'gb18030'].map((encoding) => [encoding, CHINESE]),
  ['windows-1252', WESTERN],
  ['windows-1250', ['Łukasz: Dzień dobry, proszę państwa, zaczynamy się zbierać.', 'Ewa: Wyślę budżet w piątek.']],
  ['windows-1251', ['Иван: Добрый день, давайте обсудим бюджет на следующий год.', 'Ольга: Хорошо, я не против.']],
  ['shift_jis', ['田中: おはようございます。来年の予算について話しましょう。', '佐藤: はい、金曜日までに送ります。']],
  ['gb18030', ['王伟: 你好', '李娜: 早上好']],
  ['shift_jis', ['田中: こんにちは', '佐藤: はい']],
  ['euc-kr', ['김민수: 안녕하세요. 내년 예산에 대해 이야기하겠습니다.', '이지은: 네, 금요일까지 보내겠습니다.']],
])('%s, with any line end and with or without a mark', ([encoding, lines]) => {
  for (const lineEnd of ['\n', '\r\n', '\r', '\r\r\n', '\n\n']) {
    for (const addBOM of [false, true]) {
      const bytes = iconv.encode(srtOf(lines).replaceAll('\n', lineEnd), encoding, { addBOM });
      expect(isTranscriptFile(bytes)).toBe(true);
      expect(said(bytes)).toEqual(lines.map((line) => line.replace(': ', '|')));
    }
  }
});

test.for([
  ['WEBVTT\n\nNOTE nothing\n', 'no timed text'],
  ['1\n00:00:01,000 --> soon\nHi', 'line 2 cannot be read'],
  ['1\n00:00:01,000 --> 00:00:75,000\nHi', 'line 2 cannot be read'],
  ['1\n00:00:05,000 --> 00:00:01,000\nHi', 'line 2 ends before it starts'],
  ['1\n00:00:05,000 --> 12:00:01,000\nHi', '12 hours'],
  [srtOf(['a'.repeat(5001)]), '5000 characters'],
  ['0:01 --> 0:02\na\n\n'.repeat(50_001), '50000 cues'],
  [srtOf(Array.from({ length: 201 }, (_, index) => `Guest ${index}: Hi`)), '201 speakers'],
])('bad file %#', ([content, message]) => {
  expect(() => read(content)).toThrow(message);
});

test('a stray byte in UTF-8 spoils one letter, with a warning', () => {
  const { turns, warning } = readTranscriptFile(Buffer.concat([fixture('zoom.vtt'), Buffer.from([0xe9, 0x0a])]));
  expect([turns[0].name, turns[2].text]).toEqual(['Zoë Müller', 'Agreed. \ufffd']);
  expect(warning).toContain('damaged');
});

test('audio is no transcript, whatever its name or tags say', () => {
  expect(isTranscriptFile(fixture('dialogue.opus'), 'a.vtt')).toBe(false);
  expect(isTranscriptFile(Buffer.from(`ID3\x03\0\0${srtOf(['Lyrics'])}`), 'a.mp3')).toBe(false);
});

test('a damaged file gives clean text or a clear refusal', () => {
  const whole = fixture('teams.vtt');
  const damage = fc.tuple(fc.nat(whole.length), fc.uint8Array({ maxLength: 12 }));
  fc.assert(
    fc.property(damage, ([at, bytes]) => {
      let lines = [];
      try {
        lines = said(Buffer.concat([whole.subarray(0, at), bytes, whole.subarray(at)]));
      } catch (error) {
        expect(error).toBeInstanceOf(UnreadableTranscript);
      }
      expect(lines.join('')).not.toMatch(/[\p{Cc}\p{Cs}]/u);
    }),
    { seed: 7, numRuns: 300 },
  );
});
