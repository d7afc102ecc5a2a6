import { readdirSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { formatCueTime } from '../../src/formats/clock.ts';
import { toDocx } from '../../src/formats/docx.ts';
import { FORMATS } from '../../src/formats/index.ts';
import { isPlaceholder } from '../../src/formats/read/placeholders.ts';
import { isTranscriptFile } from '../../src/formats/read/sniff.ts';
import { packagePath } from '../../src/package-files.ts';
import { retime } from '../../src/protocol/retime.ts';
import { fixture } from '../support/client.ts';
import { srtOf } from '../support/subtitles.ts';
import { documentXml, docxOf, LAYOUTS, paragraphsOf, read, said, timed, wordsIn, zipOf } from './support.ts';

const [HOST, GUEST] = ['Host One|The fence needs paint.', 'Guest Two|I can bring brushes.'];
const vttOf = (lines) => `WEBVTT\n\n${srtOf(lines)}`;
const cuesOf = (cues) =>
  cues
    .map(([from, to, text], at) => `${at + 1}\n${formatCueTime(from, ',')} --> ${formatCueTime(to, ',')}\n${text}\n\n`)
    .join('');

test.for([
  [
    'zoom-one-unlabelled.vtt',
    '1-3 Host One|Who has brushes?',
    '4-6 guest’s iPhone|I will bring them.',
    '7-9 15550100199|I will pay for the paint.',
    '10-11 |Okay.',
  ],
  ['two-labels.srt', `1-3 ${HOST}`, `1-3 ${GUEST}`],
  ['webex.vtt', `1-3 ${HOST}`, `3.2-6 ${GUEST}`],
  ['whisperx.srt', '1-3 SPEAKER_00|The fence needs paint.', '4-6 SPEAKER_01|I can bring brushes.'],
  ['meet.srt', `1-8 ${HOST} Who can help?`, `4-8 ${GUEST}`, '8-10 Host One|Thank you.'],
  ['teams-old.txt', `0-2.9 ${HOST}`, `3.5-6.12 ${GUEST}`],
  ['youtube.vtt', '0.1-6 |the fence needs paint bring two brushes on Monday'],
  ['whisperx-highlight.srt', '1-2 SPEAKER_00|Paint the fence.'],
  ['sixty-seconds.vtt', `57.143-60 ${HOST}`, `60-62.5 ${GUEST}`],
  ['teams.docx', `3-4.571 ${HOST}`],
  ['meet.sbv', `1-3 ${HOST}`, `4-6 ${GUEST}`],
  ['otter.txt', `1-4 ${HOST}`, `4-5.429 ${GUEST}`],
  ['zoom-captions.txt', `0-3 ${HOST}`, `3-4.429 ${GUEST}`],
  ['whisperx.json', '1-3 SPEAKER_00|The fence needs paint.'],
])('%s', async ([name, ...turns]) => {
  const bytes = fixture(`faults/${name}`);
  expect(isTranscriptFile(bytes)).toBe(true);
  expect(await timed(bytes)).toEqual(turns);
});

test.for(Object.entries(LAYOUTS))('%s', async ([, [text, second]]) => {
  const forms = [
    text,
    `\ufeff${text.replaceAll('\n', '\r\n')}`,
    iconv.encode(text, 'utf-16le'),
    iconv.encode(text, 'utf-16be', { addBOM: true }),
    await docxOf(text.replaceAll('>', '&gt;').split('\n')),
  ];
  for (const form of forms) {
    expect(isTranscriptFile(Buffer.from(form))).toBe(true);
    expect(await said(form)).toEqual([HOST, GUEST]);
    expect((await read(form)).turns.map(({ start }) => start)).toEqual([0, second]);
  }
});

test("Teams' DOCX: the title, avatars and events are not speech, and nor are deleted words", async () => {
  const avatar = '<w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:drawing><w:p><w:t>HO</w:t></w:p></w:drawing></w:r>';
  const turns = [
    '\nOne, Host (Parks) started transcription',
    '\nOne, Host (Parks)   0:03\nWe meet at\n10:30\nin R&amp;D.',
    '\n王伟 joined the meeting',
    '\n王伟   1:00:07\n好的。\n我们走。',
    '\n王伟 hat die Transkription beendet',
  ];
  const front = paragraphsOf(['Garden-20250304_101500-Meeting Recording', '4 March 2025, 10:15', '1h 0m 12s']);
  const body = front + paragraphsOf(turns, `${avatar}<w:del><w:r><w:t>struck</w:t></w:r></w:del>`);
  expect(await said(await zipOf({ 'word/document.xml': documentXml(body) }))).toEqual([
    'One, Host (Parks)|We meet at 10:30 in R&D.',
    '王伟|好的。我们走。',
  ]);
  const old = [
    '0:0:0.0 --> 0:0:1.50\nsam k\n42',
    '0:0:5.0 --> 0:0:6.0\nWho?',
    '0:0:9.0 --> 0:0:9.500\nHost One\nAna: no.',
  ];
  expect(await timed(await docxOf(old))).toEqual(['0-1.05 sam k|42', '5-6 |Who?', '9-9.5 Host One|Ana: no.']);
});

test.for([
  [
    'a bare cue, odd names and a colon in speech',
    vttOf([
      'Ana: Hi.',
      '+1 (555) 010-0199: Hello.',
      'one thing: we wait.',
      'sam k: Yes.',
      'Okay: go.',
      'Ng, Bo (Parks): No.',
    ]),
    ['Ana|Hi.', '+1 (555) 010-0199|Hello.', '|one thing: we wait.', 'sam k|Yes.', '|Okay: go.', 'Ng, Bo (Parks)|No.'],
  ],
  [
    'other scripts',
    vttOf(['محمد علي: نعم', 'ნინო: კი', '我的意思是：不行', 'Иван: Да']),
    ['محمد علي|نعم', 'ნინო|კი', '|我的意思是：不行', 'Иван|Да'],
  ],
  [
    'a line broken before a colon',
    srtOf(['Ana: We flew to\nParis: what a city.']),
    ['Ana|We flew to Paris: what a city.'],
  ],
  ['marked voices in a line', srtOf(['>> Ana: Ready? >> Ben: Yes.', '>> Wait.']), ['Ana|Ready?', 'Ben|Yes.', '|Wait.']],
  ['a dash for a nameless voice', srtOf(['- Ana: Ready?\n- Yes.']), ['Ana|Ready?', '|Yes.']],
  [
    'a cue to which whisperX gave no speaker',
    srtOf(['[SPEAKER_00]: Hi.', 'Hm.', '[SPEAKER_01]: Note: no.']),
    ['SPEAKER_00|Hi.', '|Hm.', 'SPEAKER_01|Note: no.'],
  ],
  [
    "Otter's subtitles, which name only a change",
    srtOf(['Speaker 1: We need', 'paint.', 'And brushes.', 'Host One: Yes.']),
    ['Speaker 1|We need', 'Speaker 1|paint.', 'Speaker 1|And brushes.', 'Host One|Yes.'],
  ],
  [
    'sounds',
    srtOf(['(Laughter)\nWell.', '[Music] La la.', '(Applause)\nThanks.']),
    ['|(Laughter) Well.', '|[Music] La la.', '|(Applause) Thanks.'],
  ],
  ['short first lines', srtOf(['New York\nis far.', 'Paris\nis near.']), ['|New York is far.', '|Paris is near.']],
  [
    "Meet's captions",
    srtOf(['(Ana (she/her))\nHi.\n(laughs)\n-\n\n(sam k)\nHo.', '()\nWho?']),
    ['Ana (she/her)|Hi. (laughs)', 'sam k|Ho.', '|Who?'],
  ],
  [
    "Webex's nameless cue",
    'WEBVTT\n\n1 "" (0)\n00:01.000 --> 00:02.000\nHi.\n\n2 "Ana" (5)\n00:03.000 --> 00:04.000\nBen: no.\n',
    ['|Hi.', 'Ana|Ben: no.'],
  ],
  [
    'speech in the form of a header',
    'Ana  0:01\nBen  0:02\nSee you at 10:30\nRoom B  10:30\nis free.\n\nsam k  0:09\n10:00 --> 11:00\n\n0:20\nWho?\n\nAna  0:30\nBen: me.\n\nuntil  9:15',
    [
      'Ana|Ben 0:02 See you at 10:30 Room B 10:30 is free.',
      'sam k|10:00 --> 11:00',
      '|Who?',
      'Ana|Ben: me. until 9:15',
    ],
  ],
  [
    'a time far out of order',
    'Ana  0:01\nHi.\n\nRoom B  10:30\nis free.\n\nBen  0:09\nHo.',
    ['Ana|Hi. Room B 10:30 is free.', 'Ben|Ho.'],
  ],
  [
    'nicknames',
    srtOf(['Ana: Buy\n- paint', 'the boss: No.', '\x1b[32mAna: Why?\x1b[0m']),
    ['Ana|Buy - paint', 'the boss|No.', 'Ana|Why?'],
  ],
  ['one name for a whole talk', srtOf(['Host One: We need', 'paint.']), ['Host One|We need', 'Host One|paint.']],
  ["Python's NaN", '[{"start": 0, "end": 1, "score": NaN, "text": "a\\": NaN", "speaker": 1}]', ['speaker 1|a": NaN']],
  ['a turn without words', 'Ana  0:01\n\nBen  0:03\nHi.\n\nAna  0:09\nHo.', ['Ben|Hi.', 'Ana|Ho.']],
  [
    'a nameless turn among numbered ones',
    'Speaker 2  0:01\nHi.\n\n0:04\nHo.',
    ['Speaker 2|Hi.', 'Unknown speaker|Ho.'],
  ],
  [
    'a time in Zoom captions',
    '[Ana] 10:00:01\nAt\n10:30\n\n[sam k] 10:00:09\n[Ana] 10:00:01',
    ['Ana|At 10:30', 'sam k|[Ana] 10:00:01'],
  ],
  [
    "whisper.cpp's channels",
    'main: processing\n[00:00:00.000 --> 00:00:02.000]  (speaker 0) Hi.\n[00:00:02.000 --> 00:00:03.000]  (speaker ?) Ho.\n[00:00:03.000 --> 00:00:09.000]  [BLANK_AUDIO]',
    ['speaker 0|Hi.', 'speaker ?|Ho.'],
  ],
  [
    'colons in typed speech',
    '[0:01] Ana: We flew to\nParis: what a city.\nNote: it rained.\nThe plan is this: wait.\n[0:20] Ben: Yes.',
    ['Ana|We flew to Paris: what a city. Note: it rained. The plan is this: wait.', 'Ben|Yes.'],
  ],
  [
    'a lone header with one space',
    'Ana Lee 0:03\nHello.\n\nbob 0:10\nOk.\n\nlunch 12:30\nsuits me.\n\nAna Lee 1:20\nBye.',
    ['Ana Lee|Hello.', 'bob|Ok. lunch 12:30 suits me.', 'Ana Lee|Bye.'],
  ],
  [
    'one space among wide headers',
    'Ana  0:03\nHi.\n\nbob 0:10\nOk.\n\nAna  1:20\nBye.',
    ['Ana|Hi.', 'bob|Ok.', 'Ana|Bye.'],
  ],
  [
    'one space and no empty lines',
    'bob 0:01\nHi.\nAna 0:10\nOk.\nsam k 0:20\nBye.',
    ['bob|Hi.', 'Ana|Ok.', 'sam k|Bye.'],
  ],
  [
    'WebVTT that names only a change',
    vttOf(['Ana: Welcome, and', 'thanks for coming.', 'Ben: Thanks.', 'Ana: Begin.', 'Ben: Sure.', 'I will.']),
    ['Ana|Welcome, and', 'Ana|thanks for coming.', 'Ben|Thanks.', 'Ana|Begin.', 'Ben|Sure.', 'Ben|I will.'],
  ],
  [
    'WebVTT that names each sentence',
    vttOf(['Ana: Hi.', 'Ana: We need', 'paint.', 'Ben: But', 'Okay.', 'Ben: Yes.']),
    ['Ana|Hi.', 'Ana|We need', 'Ana|paint.', 'Ben|But', '|Okay.', 'Ben|Yes.'],
  ],
  [
    'later paragraphs that have only a time',
    'Ana: [0:01] One.\n[0:20] Two.\n[0:40] Three.\nCarl: Yes.\nBen: [1:00] Four.\n[1:20] Five.',
    ['Ana|One.', 'Ana|Two.', 'Ana|Three.', 'Carl|Yes.', 'Ben|Four.', 'Ben|Five.'],
  ],
])('who speaks, with %s', async ([, content, turns]) => {
  expect(await said(content)).toEqual(turns);
});

test.for([
  ['[00:00:05] Ana: ', '[00:01:05] Bob: '],
  ['00:00:05 Ana: ', '00:01:05 Bob: '],
  ['Ana (0:05): ', 'Bob (1:05): '],
  ['Ana: [00:00:05] ', 'Bob: [00:01:05] '],
])('turns without a time after "%s" keep their speakers', async ([first, second]) => {
  for (const gap of ['\n', '\n\n']) {
    const text = [`${first}Hello.`, 'Bob: Hi Ana.', 'sam k: Hey', 'there.', `${second}Next.`, 'Ana: Bye.'].join(gap);
    expect(await said(text)).toEqual(['Ana|Hello.', 'Bob|Hi Ana.', 'sam k|Hey there.', 'Bob|Next.', 'Ana|Bye.']);
    const starts = (await read(text)).turns.map(({ start }) => start);
    expect([starts[0], starts[3]]).toEqual([5, 65]);
    expect(new Set(starts).size).toBe(5);
  }
});

test("Meet's turns share the time between two marks, and a long monologue is cut after sentences", async () => {
  const meet =
    '00:00:00\nAna: We need paint now.\nBen: I have\nsome here.\nsam k: Okay.\n00:00:08\nAna: Good.\nMeeting ended after 00:00:10';
  expect(await timed(meet)).toEqual([
    '0-3.6 Ana|We need paint now.',
    '3.6-7 Ben|I have some here.',
    '7-8 sam k|Okay.',
    '8-10 Ana|Good.',
  ]);
  const lecture = 'The fence needs paint. '.repeat(400).trim();
  const { turns } = await read(`Ana  0:00\n${lecture}\n\nBen  10:00\nYes.`);
  expect(turns.map(({ text }) => text).join(' ')).toBe(`${lecture} Yes.`);
  expect(turns.every(({ text }) => text.length < 600 && text.endsWith('.'))).toBe(true);
  expect(turns.at(-2).end).toBe(600);
});

test('a second or a minute that was rounded up', async () => {
  expect(await timed('1\n00:00:58,500 --> 00:00:58,1000\nA\n\n2\n00:59:59,000 --> 00:60:00,000\nB')).toEqual([
    '58.5-59 |A',
    '3599-3600 |B',
  ]);
});

test.for([
  [
    'with flashes',
    [
      [0, 2, 'no'],
      [2, 2.01, 'no'],
      [2.01, 4, 'no\nno'],
      [4, 4.01, 'no'],
      [4.01, 6, 'no\nstop it'],
      [6, 8, 'stop it'],
    ],
    'no no stop it',
  ],
  [
    'without flashes',
    [
      [0, 1, 'go on'],
      [1, 2, 'go on\nno'],
      [2, 3, 'no\nno'],
      [3, 4, 'no\nstop'],
    ],
    'go on no no stop',
  ],
  [
    'of three lines',
    [
      [0, 1, 'a'],
      [1, 2, 'a\nb'],
      [2, 3, 'a\nb\nc'],
      [3, 4, 'b\nc\nd'],
    ],
    'a b c d',
  ],
  [
    'that grow',
    [
      [0, 1, 'we'],
      [1, 2, 'we need'],
      [2, 3, 'we need very very'],
      [3, 4, 'very very red paint'],
    ],
    'we need very very red paint',
  ],
  [
    'whose flash ends the line',
    [
      [0, 2, 'we<00:00:01.000> need<00:00:01.500>'],
      [2, 2.04, 'we need red'],
      [2.04, 3, 'we need red\npaint'],
    ],
    'we need red paint',
  ],
  [
    'that do not roll',
    [
      [0, 1, 'No.'],
      [1, 2, 'No.'],
      [2, 3, 'No.\nStop.'],
      [3, 4, 'Stop.'],
    ],
    'No. No. No. Stop. Stop.',
  ],
  [
    'highlighted, with a pause and a repeat',
    [
      [0, 1, '<u>go</u> on'],
      [1, 2, 'go on'],
      [2, 3, 'go <u>on</u>'],
      [3, 4, '<u>go</u> on'],
      [4, 5, 'go <u>on</u>'],
    ],
    'go on go on',
  ],
])('captions %s', async ([, cues, text]) => {
  expect(await said(cuesOf(cues))).toEqual([`|${text}`]);
});

test('captions keep the times of their words', async () => {
  expect((await wordsIn(fixture('faults/youtube.vtt'))).slice(2, 6)).toEqual([
    '0.9-1.4 needs',
    '1.4-2 paint',
    '2.01-2.5 bring',
    '2.5-3 two',
  ]);
  expect(await wordsIn(fixture('faults/whisperx-highlight.srt'))).toEqual([
    '1-1.4 Paint',
    '1.4-1.6 the',
    '1.6-2 fence.',
  ]);
  expect(
    await wordsIn(
      cuesOf([
        [0, 1, '<u>好</u> 的'],
        [1, 2, '好 <u>的</u>'],
      ]),
    ),
  ).toEqual(['0-1 好', '1-2 的']);
});

test('whisperX: a word without times, and a change of speaker within a segment', async () => {
  const words = [
    { word: 'Buy', start: 1, end: 2, speaker: 'SPEAKER_00' },
    { word: '12' },
    { word: 'cans.', start: 3, end: 4, speaker: 'SPEAKER_00' },
    { word: 'Yes.', start: 5, end: 6, speaker: 'SPEAKER_01' },
  ];
  const json = JSON.stringify({
    segments: [{ start: 1, end: 6, text: ' Buy 12 cans. Yes.', speaker: 'SPEAKER_00', words }],
  });
  expect(await timed(json)).toEqual(['1-4 SPEAKER_00|Buy 12 cans.', '5-6 SPEAKER_01|Yes.']);
  expect(await wordsIn(json)).toEqual(['1-2 Buy', '2-3 12', '3-4 cans.', '5-6 Yes.']);
});

test("whisper.cpp's tokens, and words that are listed apart, become words", async () => {
  const tokens = ['[_BEG_]', ' Re', 'paint', ' it', '.', '[_TT_50]'].map((text, n) => ({
    text,
    offsets: { from: n * 100, to: n * 100 + 100 },
  }));
  const transcription = [{ offsets: { from: 0, to: 900 }, text: ' Repaint it.', tokens }];
  expect(await wordsIn(JSON.stringify({ transcription }))).toEqual(['0.1-0.3 Repaint', '0.3-0.5 it.']);
  const words = [
    { word: 'Go', start: 0, end: 1 },
    { word: 'on', start: 2, end: 3 },
  ];
  expect(await wordsIn(JSON.stringify({ segments: [{ start: 0, end: 3, text: ' Go, on.' }], words }))).toEqual([
    '0-1 Go,',
    '2-3 on.',
  ]);
});

const OURS = [
  ['the man from the council', 0, 4, 'Mind this: <b>a</b> &amp; *b* [c] \\ 10:30'],
  ['Speaker 2', 4, 6, 'Guest Two  0:05'],
  ['王伟', 6, 9, '我们今天讨论OK预算。'],
  ['ana_b.', 3700, 3702, 'نبدأ الآن.'],
].map(([speaker, start, end, text], speaker_id) => ({
  speaker,
  speaker_id,
  start,
  end,
  text: text.replace('  ', ' '),
}));

test('our own JSON comes back whole, with segments that are not joined', async () => {
  const segments = [...OURS, { ...OURS[3], start: 3702, end: 3703 }].map((segment) => ({
    ...segment,
    words: retime([], segment.text, segment).map((word, n) => (n === 1 ? { ...word, is_doubtful: true } : word)),
  }));
  const file = await read(FORMATS.json.write({ duration: 4000, segments }, 'Garden'));
  expect(file.turns).toEqual(segments.map(({ speaker, speaker_id: _, ...rest }) => ({ name: speaker, ...rest })));
  expect(file.duration).toBe(4000);
});

test.for(['txt', 'md', 'docx'])('our own %s comes back, without its notes or chapters', async (format) => {
  const notes = [
    { kind: 'action', text: 'Buy paint', owner: 'Ana', start: 4 },
    { kind: 'summary', text: 'Paint', start: 9 },
  ];
  const chapters = [
    { start: 0, title: 'Garden Shed' },
    { start: 4, title: 'Ana: paint' },
    { start: 3700, title: 'Budget' },
  ];
  const transcript = { segments: OURS };
  const file = await (format === 'docx'
    ? toDocx(transcript, 'Garden 10:15', '4 March 2025 at 10:15', notes, chapters)
    : FORMATS[format].write(transcript, 'Garden 10:15', notes, chapters));
  expect((await read(file)).turns).toMatchObject(
    OURS.map(({ speaker, start, text }) => ({ name: speaker, start, text })),
  );
});

test.for(['txt', 'md'])('the notes of our own %s are no turns before its first time', async (format) => {
  const notes = [{ kind: 'action', text: '王伟: paint', owner: '王伟', start: 6 }];
  const text = FORMATS[format].write({ segments: OURS.slice(1) }, '王伟: plans', notes);
  expect((await read(text)).turns.map(({ start }) => start)).toEqual([4, 6, 3700]);
});

test.for([
  ["a list's item", vttOf(['Ana: Hello.', 'Ben: Hi.', 'Ana: Two offices.\nNew York: twelve people.']), 'Ana Ben Ana'],
  ['a second voice', srtOf(['Ana: Is it done?\nBen Ray: yes.']), 'Ana Ben Ray'],
  ['chapters', srtOf(['Chapter One: Dusk', 'It was dark.', 'We left.', 'Part Two: Dawn', 'We came.']), ''],
  [
    'lower case',
    srtOf(['ana: Hi.', 'So.', 'ben: Yes.', 'No.', 'ana: Good.', 'More.', 'ben: Fine.', 'Bye.']),
    'ana ben ana ben',
  ],
  ['dashes', srtOf(['ANA: Coming?', '- Yes.\n- Good.', 'BEN: Wait.']), 'ANA  BEN'],
])('who speaks: %s', async ([, text, names]) => {
  const speakers = (await read(text)).turns.map(({ name }) => name);
  expect(speakers.filter((name, index) => name !== speakers[index - 1]).join(' ')).toBe(names);
});

test('a time alone in brackets starts a paragraph', async () => {
  const { turns } = await read('Ana (00:03):\nHello.\n\nBen (00:10):\nOk.\n\n(00:40)\nAnd more.\n');
  expect(turns.at(-1)).toMatchObject({ name: 'Ben', start: 40, text: 'And more.' });
});

test('placeholders are told from people', () => {
  const nobodies = [
    'SPEAKER_00',
    '[SPEAKER_01]',
    'Speaker 1',
    'Speaker B',
    'speaker ?',
    'spk_0',
    'Unknown Speaker',
    'UNKNOWN',
    'Sprecher 1',
    'Unbekannter Sprecher',
    'Intervenant 2',
    '说话人1',
    '話者 ２',
    '15550100199',
    '+1 (555) 010-0199',
    '1555****199',
    'Call-in User_2',
    'iPhone',
    'Room 4 (Speaker 1)',
  ];
  const people = [
    'Host One',
    'Guest Two',
    'Speaker Ng',
    'Ana (Guest)',
    'Ng, Bo (Parks)',
    '王伟',
    'Jo',
    'Gaston',
    'Max X',
  ];
  expect(nobodies.filter((name) => !isPlaceholder(name))).toEqual([]);
  expect(people.filter(isPlaceholder)).toEqual([]);
});

const LETTER = ['Dear all,', 'Subject: the fence', 'We meet on Tuesday at 10:30', 'Place: Room B', 'Kind regards'];
const ENTITIES = '<!DOCTYPE d [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><d>&b;</d>';
test.for([
  ['a letter', () => LETTER.join('\n'), 'no timed text'],
  ["Whisper's TXT", () => 'The fence needs paint.\nI can bring brushes.\n', /when things were said.*SRT, VTT or JSON/],
  ['a dialogue without times', () => 'Ana: When?\nBen: 10:30 suits me.\nAna: Good.', 'SRT, VTT or JSON'],
  ['a letter in Word', () => docxOf(LETTER), 'no timed text'],
  ['an agenda', () => '09:00 Welcome\n09:30 Budget: next year\n10:15 Coffee', 'no timed text'],
  ['an agenda at odd times', () => '9:00 Welcome: Ana\n9:12 Budget: Ben\n9:40 Close: Ana', 'no timed text'],
  ['an agenda with headings', () => 'Welcome  9:00\nThe chair opens.\n\nBudget  9:30\nWe vote.', 'no timed text'],
  ['an agenda with times apart', () => '9:00\nWelcome\n\n9:30\nBudget', 'no timed text'],
  ['a list of songs', () => 'First Song  3:41\nSecond Song  4:12', 'no timed text'],
  ['a list of chapters', () => '0:00 Opening\n2:13 The fence', 'no timed text'],
  ['a log', () => '10:00:01 INFO started\n10:00:02 WARN slow', 'no timed text'],
  ['a chat', () => '10:00:01 From Ana to Everyone:\n\tHi\n10:00:09 From Ben to Everyone:\n\tHo', 'no timed text'],
  ['a table', () => 'name,start,hours\nAna,9:00,8\nBen,9:30,7', 'no timed text'],
  ['a table with separated thousands', () => 'start,end,text\n0,"2,000",Hi', 'line 2 cannot be read'],
  ['a web page', () => '<!doctype html><p>Hello</p><!-- 1 -->', 'no timed text'],
  ['other JSON', () => '{"name":"a","segments":3}', 'not a transcript'],
  ['a JSON list', () => '[{"start":"x"}]', 'not a transcript'],
  ['half of a JSON file', () => '{"segments":[{"start":1', 'cut short'],
  [
    'a bad segment',
    () => '[{"start":1,"end":2,"text":"a"},{"start":3,"text":"b"}]',
    'Segment 2 cannot be read: check its "end"',
  ],
  ['a PDF', () => '%PDF-1.7\n\0\x01', 'PDF'],
  ['a spreadsheet', () => zipOf({ 'xl/workbook.xml': '<a/>' }), 'spreadsheet'],
  ['a ZIP', () => zipOf({ 'a.vtt': 'WEBVTT' }), 'Unpack it'],
  ['half of a DOCX', () => fixture('faults/teams.docx').subarray(0, 300), 'damaged'],
  ['an entity bomb', () => zipOf({ 'word/document.xml': ENTITIES }), 'entities'],
  ['endless lines', () => 'a\n'.repeat(500_001), '500000 lines'],
  ['an endless line', () => `Ana  0:01\n${'a'.repeat(500_001)}`, '500000 characters'],
  ['endless nesting', () => zipOf({ 'word/document.xml': '<a>'.repeat(1000) }), 'levels'],
])('%s is refused', async ([, make, message]) => {
  const bytes = Buffer.from(await make());
  expect(isTranscriptFile(bytes)).toBe(true);
  await expect(read(bytes)).rejects.toThrow(message);
});

test('a ZIP bomb is refused, whatever size it claims', async () => {
  const bomb = await zipOf({ 'word/document.xml': Buffer.alloc(33 * 1024 ** 2, ' ') });
  bomb.writeUInt32LE(100, bomb.lastIndexOf('PK\x01\x02') + 24);
  await expect(read(bomb)).rejects.toMatchObject({ code: 'too_large', message: expect.stringContaining('32 MiB') });
});

test('no recording is taken for a document, even one whose silence is printable', () => {
  const names = readdirSync(packagePath('test', 'fixtures'), { recursive: true }).filter((name) =>
    /\.(wav|mp[34]|m4a|aac|flac|ogg|opus|webm|mk[av]|mov|m2ts|amr|wma|avi|aiff?|caf|3gp)$/.test(name),
  );
  const frame = Buffer.concat([Buffer.from([0xff, 0xfb, 0x90, 0x64]), Buffer.alloc(32), Buffer.alloc(381, 'U')]);
  const silent = [
    Buffer.from(`#!AMR\n${'|'.repeat(5000)}`),
    Buffer.concat(Array(12).fill(frame)),
    ...[0, 0xff, 0x20].map((padding) => Buffer.concat([Buffer.alloc(5000, padding), frame])),
  ];
  expect(names.length).toBeGreaterThan(5);
  expect(names.filter((name) => isTranscriptFile(fixture(name), 'a.txt'))).toEqual([]);
  expect(silent.map((bytes) => isTranscriptFile(bytes, 'a.mp3'))).not.toContain(true);
});
