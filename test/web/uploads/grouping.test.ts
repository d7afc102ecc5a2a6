import { parseTar } from 'nanotar';
import { expect, test } from 'vitest';
import { isClutter } from '../../../src/web/uploads/clutter.ts';
import { groupFiles } from '../../../src/web/uploads/grouping.ts';

const pick = (path) => ({ file: new File(['x'], path.split('/').at(-1)), folders: path.split('/').slice(0, -1) });
const isText = ({ file }) => /\.(vtt|srt|txt|json|docx)$/.test(file.name);

/** Each meeting as the places of its files among the paths. */
function group(paths) {
  const files = paths.map(pick);
  const { meetings } = groupFiles(
    files.filter((one) => !isText(one)),
    files.filter(isText),
  );
  return meetings
    .map(({ media, transcripts }) =>
      [media?.mix ?? media ?? [], transcripts]
        .flat()
        .map((one) => files.indexOf(one))
        .join('+'),
    )
    .join(' ');
}

const [GMT, LATER] = ['GMT20250304-101500_Recording', 'GMT20250305-101500_Recording'];
const [ZOOM, OTHER] = ['2025-03-04 10.15.00 Budget', '2025-03-05 10.15.00 Budget'];

test.for([
  [
    "Zoom's cloud",
    [`${GMT}_1920x1080.mp4`, `${GMT}.m4a`, `${GMT}.cc.vtt`, `${GMT}.transcript.vtt`, `${LATER}_640x360.mp4`],
    '1+3+2 4',
  ],
  ['a second part', [`${GMT}.m4a`, `${GMT} (1).m4a`, `${GMT}_separate1.m4a`], '0 1'],
  [
    "Zoom's folders",
    [
      `${ZOOM}/audio12.m4a`,
      `${ZOOM}/video13.mp4`,
      `${ZOOM}/Audio Record/audioAna11.m4a`,
      `${ZOOM}/closed_caption.txt`,
      `${OTHER}/zoom_0.mp4`,
      `${OTHER}/zoom_1.mp4`,
      `${OTHER}/audio_only.m4a`,
    ],
    '0+3 5 6',
  ],
  ['Teams', ['Plan-20250304_101500-Meeting Recording.mp4', 'Plan.docx', 'Plan.vtt', 'Other.vtt'], '0+2+1 3'],
  [
    'a series in Teams',
    ['Plan-20250304_101500-Meeting Recording.mp4', 'Plan-20250311_101500-Meeting Recording.mp4', 'Plan.vtt'],
    '0 1 2',
  ],
  ['Meet', ['A - 2025_03_04 10_15 CET - Recording', 'A - 2025_03_04 10_15 CET - Transcript.docx', 'b.mp3'], '0+1 2'],
  [
    'Whisper, Otter and YouTube',
    ['a.mp3', 'a.txt', 'a.mp3.json', 'b.m4a', 'b_otter_ai.txt', 'c.webm', 'c.en-US.vtt'],
    '0+2+1 3+4 5+6',
  ],
  ['folders by kind', ['audio/a.wav', 'audio/b.wav', 'text/a.srt', 'text/c.srt'], '0+2 1 3'],
  ['the only two', ['a.wav', 'b.srt'], '0+1'],
  ['the only two, of one day', ['2025-03-04 10-15-00.mkv', `${GMT}.vtt`], '0+1'],
  ['the only two, of different days', ['2025-03-14 10-15-00.mkv', `${GMT}.vtt`], '0 1'],
  ["the only two, in different meetings' folders", [`${ZOOM}/audio12.m4a`, `${OTHER}/closed_caption.txt`], '0 1'],
  [
    'files that only look alike',
    ['audio1.m4a', 'video1.mp4', 'Talk (1).m4a', 'Talk (2).m4a', 'x.srt', 'x.vtt'],
    '0 1 2 3 4 5',
  ],
])('%s', ([, paths, expected]) => {
  expect(group(paths)).toBe(expected);
});

test.for([
  [
    'two recordings in a folder',
    [
      'audio1123456789',
      'audio2123456789',
      'Audio Record/audioAna11123456789',
      'Audio Record/audioAna12123456789',
      'Audio Record/audioBen22123456789',
    ].map((name) => `${ZOOM}/${name}.m4a`),
    ['audio1123456789.m4a: 2', 'audio2123456789.m4a: 3'],
  ],
  [
    "Zoom's cloud",
    [`${GMT}.m4a`, `${GMT}_separate1.m4a`, `${GMT}_separate2.m4a`, `${LATER}.m4a`],
    [`${GMT}.m4a: 3`, `${LATER}.m4a: 0`],
  ],
  ['no mix', ['audioAna11123456789.m4a', 'audioBen21123456789.m4a'], ['Zoom meeting.m4a: 2']],
  ['one alone', ['Audio Record/audioAna11123456789.m4a'], ['audioAna11123456789.m4a: 0']],
  ['too many', [`${GMT}.m4a`, ...Array.from({ length: 15 }, (_, n) => `${GMT}_separate${n}.m4a`)], [`${GMT}.m4a: 0`]],
])("participants' files are sent with their meeting: %s", async ([, paths, expected]) => {
  const described = groupFiles(paths.map(pick), []).meetings.map(async ({ media: { file } }) => {
    const members = file.size > 1 ? parseTar(await file.arrayBuffer()) : [];
    return `${file.name}: ${members.filter(({ text }) => text === 'x').length}`;
  });
  expect(await Promise.all(described)).toEqual(expected);
});

test('clutter is known, and a meeting that is named like it is not', () => {
  const clutter = ['a/._b.m4a', 'a/.git/b.wav', 'Thumbs.db', 'cover.JPG', 'playback.m3u', `${GMT}newChat.txt`];
  const wanted = ['.recordings/a.wav', 'Fireside chat.txt', 'chat.m4a', '2025-03-04 Team - Chat.m4a', 'a.json'];
  expect([...clutter, ...wanted].filter((path) => isClutter(pick(path)))).toEqual(clutter);
});
