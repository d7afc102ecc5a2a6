import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FRAME_SAMPLES, toFrames } from '../../../src/speech/signal/frames.ts';
import { toStoredPrecision } from '../../../src/speech/speakers/voice.ts';
import { toBlocks, withoutMargins } from '../../../src/speech/stream/blocks.ts';
import { readCheckpoints, writeCheckpoint } from '../../../src/speech/stream/checkpoints.ts';
import {
  FOR_ACCURACY,
  IN_FULL_WINDOWS,
  MAX_REGION_FRAMES,
  toRegionGroups,
} from '../../../src/speech/stream/endpointing.ts';
import { toTranscript } from '../../../src/speech/stream/transcript.ts';
import { collect, inChunks } from '../support.ts';

/** A frame is speech where its level is above 0, and its samples hold that level. */
function groupsOf(levels, { from = 0, blockFrames = 500, chunk = 8000, endpointing = FOR_ACCURACY } = {}) {
  const samples = new Int16Array(levels.length * FRAME_SAMPLES);
  for (const [i, level] of levels.entries()) samples.fill(level, i * FRAME_SAMPLES, (i + 1) * FRAME_SAMPLES);
  async function* alone() {
    for await (const some of inChunks(samples, chunk)) yield [some];
  }
  async function* scanned() {
    for await (const [block] of toBlocks(alone(), blockFrames)) {
      const found = Float32Array.from(
        { length: block.samples.length / FRAME_SAMPLES },
        (_, i) => block.samples[i * FRAME_SAMPLES],
      );
      yield [withoutMargins(block, { levels: found, speech: Uint8Array.from(found, Math.sign) })];
    }
  }
  return collect(toRegionGroups(scanned(), () => from, endpointing));
}

const spansOf = (groups) =>
  groups.flatMap(({ regions }) =>
    regions.length > 0 ? [regions.flatMap(({ start, speech }) => [start, start + speech.length])] : [],
  );

describe('regions', () => {
  test('endless speech is cut at its quietest point', async () => {
    expect(spansOf(await groupsOf(Array(900).fill(100).fill(5, 396, 404)))).toEqual([
      [0, 400],
      [400, 900],
    ]);
  });

  test('fill a window without the silence between them, and one that does not fit is cut at a pause', async () => {
    const talk = (frames) => Array(frames).fill(100);
    const pause = (frames) => Array(frames).fill(0);
    const levels = [talk(300), pause(500), talk(300), pause(40), talk(250), pause(10), talk(200), pause(40)].flat();
    expect(spansOf(await groupsOf(levels, { endpointing: IN_FULL_WINDOWS }))).toEqual([
      [0, 306, 794, 1106, 1134, 1394],
      [1394, 1606],
    ]);
  });

  test.each([
    ['one by one', FOR_ACCURACY],
    ['in windows', IN_FULL_WINDOWS],
  ])('%s hold all speech once, within the cap, and resume from any group', async (_, endpointing) => {
    const run = fc.tuple(
      fc.integer({ min: 10, max: 800 }),
      fc.integer({ min: 0, max: 80 }),
      fc.integer({ min: 1, max: 99 }),
    );
    const property = fc.asyncProperty(
      fc.array(run, { minLength: 1, maxLength: 8 }),
      fc.integer({ min: 300, max: 400_000 }),
      fc.nat(),
      async (runs, chunk, pick) => {
        const levels = runs.flatMap(([speech, pause, level]) => [
          ...Array(speech).fill(level),
          ...Array(pause).fill(0),
        ]);
        const groups = await groupsOf(levels, { chunk, endpointing });
        const heard = levels.map(() => 0);
        for (const { regions } of groups) {
          expect(regions.reduce((sum, { speech }) => sum + speech.length, 0)).toBeLessThan(toFrames(29.5));
        }
        for (const region of groups.flatMap(({ regions }) => regions)) {
          expect(region.speech.length).toBeLessThanOrEqual(MAX_REGION_FRAMES);
          for (const i of region.speech.keys()) heard[region.start + i] += region.samples[i * FRAME_SAMPLES];
        }
        expect(heard).toEqual(levels);
        const from = groups[pick % groups.length].end;
        expect(spansOf(await groupsOf(levels, { from, endpointing }))).toEqual(
          spansOf(groups).filter(([start]) => start >= from),
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe('checkpoints', () => {
  const phrases = [{ start: 1, end: 2, embedding: Float32Array.of(0.1, -0.7, 1).map(toStoredPrecision), seconds: 1 }];
  const utterance = {
    start: 1,
    end: 2,
    text: 'Hello.',
    words: [{ start: 1, end: 2, text: 'Hello.', is_doubtful: true }],
    nonEnglishLogOdds: -2,
    phrases,
    interjections: [{ start: 1, end: 1.5, speaksAt: null }],
  };
  const checkpoint = (start, end, models = 'ours') => writeCheckpoint({ start, end, utterances: [utterance] }, models);
  const otherVersion = Buffer.from(
    Buffer.from(checkpoint(0, 10))
      .toString()
      .replace(/"version":\d+/, '"version":999'),
  );

  test('keep the keys that released versions stored', () => {
    const stored = {
      version: 5,
      models: 'ours',
      start: 0,
      end: 15,
      pieces: [
        {
          start: 1,
          end: 2,
          text: 'Hello.',
          words: [{ start: 1, end: 2, text: 'Hello.', is_doubtful: true }],
          foreignness: -2,
          phrases: [[1, 'Dad/', 1, 2]],
          interjections: [{ start: 1, end: 1.5, speaksAt: null }],
        },
      ],
    };
    expect(readCheckpoints([Buffer.from(JSON.stringify(stored))], 'ours').utterances).toEqual([utterance]);
    expect(JSON.parse(Buffer.from(checkpoint(0, 15)).toString())).toEqual(stored);
  });

  test.each([
    ['another version', otherVersion],
    ['other models', checkpoint(0, 10, 'theirs')],
    ['damage', checkpoint(0, 10).subarray(0, 40)],
  ])('%s means starting over, and later work still counts', (_, unusable) => {
    const old = [unusable, checkpoint(10, 20)];
    expect(readCheckpoints(old, 'ours')).toEqual({ start: 0, end: 0, utterances: [] });
    expect(readCheckpoints([...old, checkpoint(0, 15)], 'ours')).toEqual({
      start: 0,
      end: 15,
      utterances: [utterance],
    });
  });
});

test('a monologue is set in paragraphs, rounded and within the duration', () => {
  const utterances = Array.from({ length: 8 }, (_, i) => ({ start: i * 5 + 0.0004, end: i * 5 + 4.5, text: 'Yes.' }));
  const { segments } = toTranscript(
    { utterances: utterances.map((utterance) => ({ ...utterance, speakerId: 0 })), overlaps: [] },
    39.12345,
  );
  expect(segments.map(({ start, end }) => [start, end])).toEqual([
    [0, 15],
    [15, 30],
    [30, 39.123],
  ]);
});
