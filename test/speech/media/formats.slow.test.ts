import { describe, test } from 'vitest';
import { decode, fixture, levelOf, likeness, RATE, SENTENCE_SECONDS, sentence } from './support.ts';

describe.concurrent('files as people have them', () => {
  test.for([
    'cover.mp3',
    'index-last.m4a',
    'adts.aac',
    'lossless.flac',
    'vorbis.ogg',
    'windows.wma',
    'longer-video.mp4',
    'video.mov',
    'longer-video.mkv',
    'browser.webm',
    'two-tracks.mkv',
    'dubbed.mkv',
  ])('%s gives the sentence, with a warning only if a track is left out', async (name, { expect }) => {
    const { samples, seconds, stated, warning } = await decode(fixture(name));
    expect(Math.abs(seconds - SENTENCE_SECONDS)).toBeLessThan(0.1);
    expect(likeness(samples)).toBeGreaterThan(0.9);
    expect(levelOf(samples)).toBeGreaterThan(0.85);
    expect(stated === null).toBe(['adts.aac', 'browser.webm'].includes(name));
    expect(warning).toEqual(name === 'dubbed.mkv' ? expect.stringContaining('left out') : null);
  });

  test('the pauses of AMR are not taken for damage', async ({ expect }) => {
    const { samples, seconds, warning } = await decode(fixture('phone.amr'));
    // FFmpeg drops the closing pause.
    expect(seconds).toBeGreaterThan(SENTENCE_SECONDS - 0.25);
    expect(likeness(samples)).toBeGreaterThan(0.6);
    expect(warning).toBeNull();
  });

  test('a guessed duration is neither reported nor held against the file', async ({ expect }) => {
    const { samples, stated, warning } = await decode(fixture('vbr-no-header.mp3'));
    expect(likeness(samples.subarray(3 * RATE))).toBeGreaterThan(0.9);
    expect({ stated, warning }).toEqual({ stated: null, warning: null });
  });

  test('rate and channels may change midway', async ({ expect }) => {
    const { samples, seconds } = await decode(fixture('format-change.aac'));
    expect(seconds).toBeCloseTo(2 * SENTENCE_SECONDS + 0.1, 0);
    expect(likeness(samples.subarray(Math.round(2.94 * RATE)))).toBeGreaterThan(0.9);
  });

  test('sound that starts after the picture keeps its place', async ({ expect }) => {
    const { samples } = await decode(fixture('late-sound.mkv'));
    expect(likeness(samples.subarray(2 * RATE))).toBeGreaterThan(0.9);
  });

  test.for([
    ['gap.webm', 2],
    ['hour-gap.webm', 300],
  ] as const)('the gap in %s becomes %d s of silence', async ([name, gap], { expect }) => {
    const { samples, seconds } = await decode(fixture(name));
    expect(seconds).toBeCloseTo(SENTENCE_SECONDS + gap, 1);
    expect(likeness(samples.subarray((gap + 1.75) * RATE), sentence.subarray(1.75 * RATE))).toBeGreaterThan(0.9);
  });

  test('timestamps that start again lose no sound', async ({ expect }) => {
    const { samples } = await decode(Buffer.concat([fixture('browser.webm'), fixture('browser.webm')]));
    expect(likeness(samples.subarray(sentence.length))).toBeGreaterThan(0.9);
  });
});
