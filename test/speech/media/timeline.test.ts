import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { MAX_FILE_PARTS } from '../../../src/protocol/limits.ts';
import { bytesOf } from '../../../src/speech/media/child/bytes.ts';
import { datesOf, isoDate } from '../../../src/speech/media/child/dates.ts';
import { PacketScan } from '../../../src/speech/media/child/packets.ts';
import { Timeline } from '../../../src/speech/media/child/timeline.ts';
import { open, tone } from './in-process.ts';
import { chunk, fixture, RATE, wavHeader } from './support.ts';

const fault = (name: string) => readFileSync(packagePath('test/fixtures/faults', name));
const joined = (names: string) => Buffer.concat(names.split(' + ').map(tone));

/** For each channel, the start and end of each stretch of sound. A shorter pause than `pause` does not part them. */
function soundIn(file: Buffer, pause = 0.3) {
  const source = open(file);
  const spans = Array.from({ length: source.channels }, () => []);
  let frames = 0;
  const warning = source.read((block) => {
    for (const [index, channel] of block.entries()) {
      for (let frame = 0; frame < channel.length; frame += 7) {
        if (Math.abs(channel[frame]) < 0.02) continue;
        const [time, last] = [(frames + frame) / RATE, spans[index].at(-1)];
        if (last && time - last[1] < pause) last[1] = time;
        else spans[index].push([time, time]);
      }
    }
    frames += block[0].length;
  });
  return { spans, warning, seconds: frames / RATE, stated: source.statedDuration };
}

/** Encoders delay and pad, by up to 0.15 s a file at these rates. */
const near = (seconds: number, slack = 0.15) =>
  expect.toSatisfy((found) => Math.abs(found - seconds) <= slack, `${seconds}`);

/** `0-1 3-4 | 3-4` is two channels, with sound at those seconds. */
function expected(text: string, slack?: number) {
  const spanOf = (span: string) => span.split('-').map((seconds) => near(Number(seconds), slack));
  return { spans: text.split(' | ').map((channel) => channel.split(' ').map(spanOf)), warning: null };
}

function wavOf(rate: number, channels: number, statedSize?: number) {
  const samples = Int16Array.from({ length: rate * channels }, (_, i) => (i % channels ? 0 : 8000 * Math.sin(i / 8)));
  return Buffer.concat([wavHeader(statedSize ?? samples.byteLength, { rate, channels }), Buffer.from(samples.buffer)]);
}

describe('sound lies where the video has it', () => {
  test.for([
    ['late.mp4', '400-401'],
    ['late.mov', '20-21'],
    ['late-fragments.mp4', '400-401'],
    ['late.mkv', '400-401'],
    ['late.webm', '400-401'],
    ['late.flv', '400-401'],
    ['late.m2ts', '400-401'],
    ['late-camcorder.m2ts', '20-21'],
    ['late.mpg', '20-21'],
    ['late.vob', '20-21'],
    ['two-tracks.mp4', '0-1 | 400-401'],
    ['two-tracks.mkv', '0-1 | 400-401'],
    ['two-tracks.m2ts', '0-1 | 400-401'],
    ['two-tracks.mpg', '0-1 | 20-21'],
    ['wrapping.m2ts', '0-1 | 20-21'],
    ['paused.mkv', '0-1 401-402'],
    ['paused.m2ts', '0-1 401-402'],
    ['clip-at-20h.mkv', '0-1'],
  ])('%s: %s', ([name, spans]) => {
    expect(soundIn(tone(name))).toMatchObject(expected(spans));
  });

  test.for([
    ['late-audio.mkv', [[8]]],
    ['late-audio.m2ts', [[8]]],
    ['late-second-track.m2ts', [[0], [30]]],
    ['joined-new-pid.m2ts', [[0, 7]]],
  ] as const)('speech in %s starts at %j', ([name, starts]) => {
    const { spans, warning } = soundIn(fault(name), 1);
    const found = spans.map((channel) => channel.map(([start]) => start));
    expect(found).toEqual(starts.map((channel) => channel.map((start) => near(start, 0.3))));
    expect(warning).toBeNull();
  });

  test('a gap that nothing else vouches for is shortened, and is not taken for damage', () => {
    expect(soundIn(fixture('hour-gap.webm'))).toMatchObject({ seconds: near(302.8), warning: null });
  });

  test('a track that has ended holds up the others by ten seconds at most', () => {
    let given = 0;
    const timeline = new Timeline([1, 1], ([channel]) => {
      given += channel.length;
    });
    for (let second = 0; second < 60; second++) timeline.place(0, 0, new Float32Array(RATE), 1);
    expect(given).toBe(50 * RATE);
  });
});

describe('a joined part follows on, after the video of the one before', () => {
  test.for([
    ['clip.m2ts + clip.m2ts + clip.m2ts', '0-1 3-4 6.1-7.1'],
    ['clip.m2ts + clip-new-pids.m2ts', '0-1 3-4'],
    ['clip.m2ts + clip-mp2-stereo.m2ts + clip.m2ts', '0-1 3-4 6.1-7.1 | 0-1 6.1-7.1'],
    ['clip.m2ts + clip-at-5s-48k.m2ts', '0-1 4.6-5.6'],
    ['clip.m2ts + clip-at-20h.m2ts + clip.m2ts', '0-1 3-4 6.1-7.1'],
    ['no-sound.m2ts + clip.m2ts', '3-4'],
    ['clip.m2ts + two-tracks.m2ts', '0-1 3.1-4.1 | 403.1-404.1'],
    ['clip.mpg + clip.mpg', '0-1 3-4'],
    ['clip.flv + clip-mp3.flv + clip.flv', '0-1 3.1-4.1 6.2-7.2'],
    ['clip.webm + clip-vorbis.webm + clip.webm', '0-1 3-4 6-7 | 0-1 6-7'],
    ['clip-fragments.mp4 + clip-fragments.mp4', '0-1 3-4'],
    ['vorbis.ogg + vorbis-stereo.ogg + opus.ogg + opus.ogg + flac.ogg', '0-5 | 0-1 2-5'],
    ['tone.flac + tone.flac', '0-2'],
    ['tagged.mp3 + stereo.mp3 + tagged.mp3 + tagged.mp3 + stereo.mp3', '0-5 | 0-1 2-4'],
    ['tone.aac + stereo.aac + tone.aac', '0-3.2'],
  ])('%s: %s', ([names, spans]) => {
    expect(soundIn(joined(names))).toMatchObject(expected(spans));
  });

  test.for([
    ['finished', [wavOf(8000, 1), chunk('LIST', Buffer.from('INFO')), wavOf(44_100, 2), wavOf(8000, 1)]],
    ['streamed', [wavOf(8000, 1, 0xffff_ffff), wavOf(44_100, 2, 0), wavOf(8000, 1, 0xffff_ffff)]],
  ] as const)('WAV files that were %s', ([, parts]) => {
    expect(soundIn(Buffer.concat(parts))).toMatchObject({ ...expected('0-3 | 0-1 2-3', 0.01), stated: 3 });
  });

  test('chained Ogg states the length of all its parts', () => {
    expect(soundIn(fault('joined.ogg'))).toMatchObject({ seconds: near(9.8), stated: near(9.8), warning: null });
  });

  test('a transport stream may be cut inside a packet at both ends', () => {
    const file = Buffer.concat([tone('clip.m2ts').subarray(100), Buffer.alloc(90, 0x47), tone('clip-new-pids.m2ts')]);
    expect(soundIn(file).spans).toEqual(expected('0-1 3-4', 0.25).spans);
  });

  test('streams whose clocks disagree are not taken for thousands of joins', () => {
    const scan = new PacketScan(2 ** 20);
    for (let count = 0; count < 3 * MAX_FILE_PARTS; count++) {
      const [id, time] = [count % 2, (count % 2) * 1000 + count / 50];
      const kind = id ? 'sound' : 'video';
      scan.add({ id, kind, decodedAt: time, shownAt: time, start: 0, end: 0, format: null, headers: () => [] });
    }
    expect(scan.parts(bytesOf(Buffer.alloc(0)), 'mpegts')).toEqual([]);
  });

  test('a part that cannot be read is named, and the rest is kept', () => {
    const file = Buffer.concat([tone('opus.ogg'), tone('vorbis.ogg').subarray(0, 200), tone('opus.ogg')]);
    const warning = expect.stringContaining('joined from 3 parts, and part 2 is damaged');
    expect(soundIn(file)).toMatchObject({ ...expected('0-2'), warning });
  });

  test('many parts outlast one instance of FFmpeg, and too many are refused', () => {
    const copies = (count: number) => Buffer.concat(Array(count).fill(tone('opus.ogg')));
    expect(soundIn(copies(50))).toMatchObject(expected('0-50'));
    expect(() => open(copies(MAX_FILE_PARTS + 1))).toThrow(/more parts than the limit of 2000/);
  });
});

test('a track that is left out is given its own reason', () => {
  expect(soundIn(fixture('dubbed.mkv')).warning).toBe('The audio tracks in another language were left out.');
  const file = Buffer.from(tone('two-tracks.mkv'));
  file.write('A_NONE', file.lastIndexOf('A_OPUS'));
  expect(soundIn(file).warning).toMatch(/^An audio track .* in an encoding that Subrosa cannot read, was left out.$/);
});

describe('dates', () => {
  test.for([
    ['dated.mov', ['2025-03-04T11:15:00+01:00', '2025-03-04T09:00:00Z']],
    ['dated.mka', ['2025-03-04T10:15:00Z']],
    ['dated.wav', ['2025-03-04T10:15:00', '2025-03-01']],
    ['dated.mp3', ['2025-03-04T10:15:00']],
    ['dated.opus', ['2025-03-04']],
    ['year.flac', []],
  ] as const)('%s has %j', ([name, dates]) => {
    expect(open(tone(name)).dateTags).toEqual(dates);
  });

  test('an M4A has its time of creation', () => {
    expect(open(fault('dated.m4a')).dateTags).toEqual(['2025-03-04T10:15:00Z']);
  });

  test.for([
    ['2025-03-04 10:15', '2025-03-04T10:15:00'],
    ['2025-03-04T10:15-05:00', '2025-03-04T10:15:00-05:00'],
    ['2025-03-04 10-15-30', '2025-03-04T10:15:30'],
    ['20250304T101500.000Z', '2025-03-04T10:15:00Z'],
    ['2025/3/4', '2025-03-04'],
    ['Tue Mar  4 10:15:00 2025\n', '2025-03-04T10:15:00'],
    ['4 March 2025', '2025-03-04'],
    ['Mar 4, 2025 3:15 PM', '2025-03-04'],
    ['2025-03-04 25:61', '2025-03-04'],
    ['2025-02-30', null],
    ['0000-00-00 00:00:00', null],
    ['2025-03', null],
    ['March 2025', null],
    ['04/03/2025', null],
  ])('%j is %s', ([text, iso]) => {
    expect(isoDate(text)).toBe(iso);
  });

  test('there are eight at most', () => {
    const tags = Array.from({ length: 20 }, (_, day) => ({ DATE: `2025-03-${day + 1}` }));
    expect(datesOf(tags, undefined)).toHaveLength(8);
  });
});
