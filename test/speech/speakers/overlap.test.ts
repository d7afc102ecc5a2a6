import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { divideBySpeaker, locateOverlaps } from '../../../src/speech/diarization/attribution.ts';
import { findInterjections, findTurns, joinWindows } from '../../../src/speech/speakers/talkers.ts';
import { toTranscript } from '../../../src/speech/stream/transcript.ts';

/** From runs such as `[20, 0, 1]`: 20 frames in which talkers 0 and 1 talk. */
const framesOf = (...runs) => runs.flatMap(([frames, ...talkers]) => Array(frames).fill(talkers));

describe('turns', () => {
  test('whoever has the floor keeps it, and the other interjects until they get it', () => {
    const talkers = framesOf([5], [30, 1], [10, 0, 1], [20, 1], [15, 0, 1], [30, 0], [10], [20, 2], [5]);
    const turns = findTurns(talkers);
    expect(turns).toEqual([
      { talker: 1, start: 0, end: 80 },
      { talker: 0, start: 80, end: 115 },
      { talker: 2, start: 115, end: 145 },
    ]);
    expect(findInterjections(talkers, turns)).toEqual([
      { talker: 0, start: 35, end: 45 },
      { talker: 0, start: 65, end: 80 },
    ]);
  });

  test('a flicker is no turn and no interjection', () => {
    const talkers = framesOf([30, 0], [3, 1], [30, 0], [3, 0, 1], [30, 0]);
    const turns = findTurns(talkers);
    expect([turns, findInterjections(talkers, turns)]).toEqual([[{ talker: 0, start: 0, end: 96 }], []]);
  });

  test('every frame is in one turn, whatever the segmenter hears', () => {
    const run = fc.tuple(fc.integer({ min: 1, max: 30 }), fc.subarray([0, 1, 2], { maxLength: 2 }));
    const property = fc.property(fc.array(run, { minLength: 1 }), (runs) => {
      const talkers = framesOf(...runs.map((one) => one.flat()));
      const covered = findTurns(talkers).flatMap(({ start, end }) => [...talkers.keys()].slice(start, end));
      expect(covered).toEqual([...talkers.keys()]);
    });
    fc.assert(property, { seed: 1 });
  });

  test('talkers keep their numbers from one window to the next, and a newcomer takes nobody’s', () => {
    const first = { start: 0, talkers: framesOf([40, 0], [30, 1], [30, 2]) };
    const second = { start: 50, talkers: framesOf([20, 2], [50, 0], [30, 1]) };
    expect(joinWindows([first, second])).toEqual(framesOf([40, 0], [30, 1], [50, 2], [30, 4]));
  });
});

describe('an utterance whose phrases go to several speakers', () => {
  const phrase = (start, end) => ({ start, end, seconds: end - start, embedding: Float32Array.of(1) });
  const divide = (text, phrases, speakerIds) =>
    divideBySpeaker({ start: 0, end: 7, text, phrases }, speakerIds, null).map((part) => [
      part.speakerId,
      part.start,
      part.end,
      part.text,
      part.phrases.length,
    ]);

  test('is divided with its words', () => {
    expect(
      divide('Shall we meet on Monday? Yes, at noon.', [phrase(0, 2), phrase(2, 4), phrase(4.5, 6.5)], [3, 3, 1]),
    ).toEqual([
      [3, 0, expect.closeTo(4.5, 1), 'Shall we meet on Monday?', 2],
      [1, expect.closeTo(4.5, 1), 7, 'Yes, at noon.', 1],
    ]);
  });

  test('leaves no part without words', () => {
    expect(divide('Absolutely.', [phrase(0, 0.5), phrase(0.5, 6)], [3, 1])).toEqual([[1, 0, 7, 'Absolutely.', 2]]);
  });
});

describe('whoever talks over an utterance', () => {
  const spoken = [0, 1, 2, 1].map((speakerId, i) => ({
    speakerId,
    start: 10 * i,
    end: 10 * i + 10,
    text: 'Yes.',
    track: null,
  }));
  const overlapsOf = (interjection, utterances = spoken) =>
    toTranscript({ utterances, overlaps: locateOverlaps([{ interjections: [interjection] }], utterances) }, 40)
      .overlaps;

  test.each([
    ['is the one whom the segmenter heard elsewhere', 5, 0],
    ['is else the nearest other speaker', null, 2],
    ['is never the one who has the floor', 35, 2],
  ])('%s', (_, speaksAt, speaker_id) => {
    expect(overlapsOf({ start: 17, end: 18, speaksAt })).toMatchObject([{ speaker_id, start: 17, end: 18 }]);
  });

  test('does not show in a monologue, but does once it is regrouped', () => {
    const alone = spoken.map((utterance) => ({ ...utterance, speakerId: 0 }));
    const interjection = { start: 17, end: 18, speaksAt: 5 };
    expect(overlapsOf(interjection, alone)).toBeUndefined();
    const overlaps = locateOverlaps([{ interjections: [interjection] }], alone);
    expect(toTranscript({ utterances: spoken, overlaps }, 40).overlaps).toMatchObject([{ speaker_id: 0, start: 17 }]);
  });
});
