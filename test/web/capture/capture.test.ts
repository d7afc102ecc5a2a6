import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Resampler } from '../../../src/web/capture/resampler.ts';
import { silenceDetector } from '../../../src/web/capture/silence.ts';
import { Timeline } from '../../../src/web/capture/timeline.ts';
import { segmentAt } from '../../../src/web/meeting/segments.ts';
import { bytesOf, toPieces } from '../../../src/web/outbox/pieces.ts';

const QUANTUM = 128;

function tone(hertz, rate, seconds) {
  return Float32Array.from({ length: rate * seconds }, (_, n) => 0.5 * Math.sin((2 * Math.PI * hertz * n) / rate));
}

function resample(input, rate, size = QUANTUM) {
  const resampler = new Resampler(rate);
  const output = [];
  for (let at = 0; at < input.length; at += size) resampler.push(input.subarray(at, at + size), (s) => output.push(s));
  return output;
}

/** Leaves out the start, where the filter still sees the silence before. */
function largestError(actual, expected) {
  return actual.reduce((most, sample, n) => (n < 100 ? 0 : Math.max(most, Math.abs(sample - expected[n]))), 0);
}

describe('the resampler', () => {
  test.each([48_000, 44_100, 16_000, 8000, 96_000])('keeps the shape and timing of speech at %i Hz', (rate) => {
    for (const hertz of [200, 3000]) {
      const output = resample(tone(hertz, rate, 1), rate);
      expect(16_000 - output.length).toBeLessThanOrEqual(64);
      expect(largestError(output, tone(hertz, 16_000, 1))).toBeLessThan(0.001);
    }
  });

  test.each([48_000, 44_100])('takes what would alias at %i Hz down by 60 dB', (rate) => {
    for (const hertz of [8100, 12_000, 19_000]) {
      expect(largestError(resample(tone(hertz, rate, 0.2), rate), new Float32Array(3200))).toBeLessThan(0.0005);
    }
  });

  test('gives the same samples however the input is cut', () => {
    const input = tone(440, 44_100, 0.1);
    const whole = resample(input, 44_100, input.length);
    const isSame = (size) => void expect(resample(input, 44_100, size)).toEqual(whole);
    fc.assert(fc.property(fc.integer({ min: 1, max: 2000 }), isSame), { seed: 1, numRuns: 10 });
  });
});

describe.each([48_000, 44_100, 16_000])('the timeline at %i Hz', (rate) => {
  /** Three seconds with a click in the middle of each, on the tracks that `tracksAt` names for that time. */
  function record(tracksAt, origin = { offset: 0, begun: ['mic'] }) {
    const blocks = [];
    const timeline = new Timeline(rate, origin, (block) => blocks.push(block));
    const clicks = Float32Array.from({ length: 3 * rate }, (_, n) => (n % rate === rate / 2 ? 1 : 0));
    for (let at = 0; at < clicks.length; at += QUANTUM) {
      const input = clicks.subarray(at, at + QUANTUM);
      timeline.push(input.length, Object.fromEntries(tracksAt(at / rate).map((track) => [track, input])));
    }
    timeline.flush();
    return toPieces(blocks).map((piece) => {
      const samples = [...new Int16Array(bytesOf(piece))];
      const isClick = (sample, n) => sample > 8000 && sample > samples[n - 1] && sample > samples[n + 1];
      const heard = samples.flatMap((sample, n) => (isClick(sample, n) ? [(piece.offset / 2 + n) / 16_000] : []));
      return { track: piece.track, start: piece.offset, end: piece.offset + piece.length, heard };
    });
  }

  test('a late track begins at its true offset', () => {
    const [mic, system] = record((time) => (time < 1.1 ? ['mic'] : ['mic', 'system']));
    expect(mic).toMatchObject({ start: 0, heard: [0.5, 1.5, 2.5] });
    expect(system).toEqual({ track: 'system', start: 32_000, end: mic.end, heard: [1.5, 2.5] });
  });

  test('a gap in one track is zeros, and moves nothing after it', () => {
    const pieces = record((time) => (time > 1 && time < 2 ? ['system'] : ['mic', 'system']));
    expect(pieces.map(({ heard }) => heard)).toEqual([
      [0.5, 2.5],
      [0.5, 1.5, 2.5],
    ]);
  });

  test('a continued meeting goes on from its end, with zeros on a track that is no longer shared', () => {
    const [mic, system] = record(() => ['mic'], { offset: 320_000, begun: ['mic', 'system'] });
    expect(mic).toMatchObject({ start: 320_000, heard: [10.5, 11.5, 12.5] });
    expect(system).toEqual({ track: 'system', start: 320_000, end: mic.end, heard: [] });
  });
});

test('a source is silent after 8 s if it was never heard, and after 45 s otherwise', () => {
  const isSilent = silenceDetector();
  const secondsUntilSilent = () => (Array.from({ length: 600 }).findIndex(() => isSilent(0)) + 1) / 10;
  expect(secondsUntilSilent()).toBe(8);
  expect(isSilent(0.1)).toBe(false);
  expect(secondsUntilSilent()).toBe(45);
});

test('playback returns to a long segment after a remark within it', () => {
  const [long, remark] = [
    { start: 0, end: 10 },
    { start: 3, end: 4 },
  ];
  expect([1, 3.5, 6].map((time) => segmentAt([long, remark], time))).toEqual([long, remark, long]);
});
