import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { FRAME_SAMPLES } from '../../src/speech/signal/frames.ts';
import { toStoredPrecision } from '../../src/speech/speakers/stored-phrases.ts';
import { toBlocks, withoutMargins } from '../../src/speech/stream/blocks.ts';
import { readCheckpoints, writeCheckpoint } from '../../src/speech/stream/checkpoints.ts';
import { shareWords } from '../../src/speech/stream/shared-words.ts';
import { toTranscript } from '../../src/speech/stream/transcript.ts';
import { LONGEST_UTTERANCE, toStretches } from '../../src/speech/stream/utterances.ts';
import { readChecked } from '../../src/speech/worker/checked-reading.ts';
import { collect, inChunks } from './support.ts';

/** A frame is speech where its level is above 0, and its samples hold that level. */
function stretchesOf(levels, { from = 0, blockFrames = 500, chunk = 8000 } = {}) {
  const samples = new Int16Array(levels.length * FRAME_SAMPLES);
  for (const [i, level] of levels.entries()) samples.fill(level, i * FRAME_SAMPLES, (i + 1) * FRAME_SAMPLES);
  async function* scanned() {
    for await (const block of toBlocks(inChunks(samples, chunk), blockFrames, from)) {
      const found = Float32Array.from(
        { length: block.samples.length / FRAME_SAMPLES },
        (_, i) => block.samples[i * FRAME_SAMPLES],
      );
      yield withoutMargins(block, { levels: found, speech: Uint8Array.from(found, Math.sign) });
    }
  }
  return collect(toStretches(scanned(), from));
}

const spansOf = (stretches) => stretches.flatMap(({ utterance, end }) => (utterance ? [[utterance.start, end]] : []));

describe('utterances', () => {
  test('endless speech is cut at its quietest point', async () => {
    expect(spansOf(await stretchesOf(Array(900).fill(100).fill(5, 396, 404)))).toEqual([
      [0, 400],
      [400, 900],
    ]);
  });

  test('hold all speech once, within the cap, and resume from any stretch', async () => {
    const run = fc.tuple(
      fc.integer({ min: 10, max: 800 }),
      fc.integer({ min: 0, max: 80 }),
      fc.integer({ min: 1, max: 99 }),
    );
    const property = fc.asyncProperty(
      fc.array(run, { minLength: 1, maxLength: 5 }),
      fc.integer({ min: 300, max: 400_000 }),
      fc.nat(),
      async (runs, chunk, pick) => {
        const levels = runs.flatMap(([speech, pause, level]) => [
          ...Array(speech).fill(level),
          ...Array(pause).fill(0),
        ]);
        const stretches = await stretchesOf(levels, { chunk });
        const heard = levels.map(() => 0);
        for (const { utterance } of stretches.filter(({ utterance }) => utterance)) {
          expect(utterance.speech.length).toBeLessThanOrEqual(LONGEST_UTTERANCE);
          for (const i of utterance.speech.keys()) heard[utterance.start + i] += utterance.samples[i * FRAME_SAMPLES];
        }
        expect(heard).toEqual(levels);
        const from = stretches[pick % stretches.length].end;
        expect(spansOf(await stretchesOf(levels, { from }))).toEqual(
          spansOf(stretches).filter(([start]) => start >= from),
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe('a doubtful reading', () => {
  const activity = { speech: new Uint8Array(120).fill(1), levels: new Float32Array(120).fill(1).fill(0, 56, 64) };
  const span = { start: 0, end: 120 };
  const halves = { 0: 'We meet on', 60: 'Monday at noon.' };

  test.each(['', '...', 'We', `We meet ${'on the '.repeat(20)}`, `We meet on Monday at n${'o'.repeat(50)}`])(
    '%j is read again in halves',
    (whole) => {
      const read = ({ start, end }) => (end - start === 120 ? whole : halves[start]);
      expect(readChecked(read, activity, span)).toBe('We meet on Monday at noon.');
    },
  );

  test('a loop that persists is cut out', () => {
    expect(readChecked(() => `Thank you. ${'I see. '.repeat(30)}`, activity, { start: 0, end: 40 })).toBe(
      'Thank you. I see.',
    );
  });

  test.each([
    ['a sentence three times', 'We meet on Monday. '.repeat(3), 'We meet on Monday.'],
    ['Chinese', '我们星期一中午见面。'.repeat(4), '我们星期一中午见面。'],
    ['Japanese', 'ご視聴ありがとうございました'.repeat(3), 'ご視聴ありがとうございました'],
    ['Thai', 'ขอบคุณที่รับชม '.repeat(5), 'ขอบคุณที่รับชม'],
  ])('a loop is cut out: %s', (_, loop, once) => {
    expect(readChecked(() => loop, activity, { start: 0, end: 40 })).toBe(once);
  });

  test('a sentence that was really said three times is kept', () => {
    const said = (times) => 'Can you hear me? '.repeat(times).trim();
    const read = ({ start, end }) => said(end - start === 120 ? 3 : 1 + start / 60);
    expect(readChecked(read, activity, span)).toBe(said(3));
  });

  test.each(['对对对，我们星期一中午在办公室见面', '月曜日の正午に事務所で会いましょう', 'เราจะพบกันวันจันทร์ตอนเที่ยง'])(
    '%s has enough words, and is read once',
    (text) => {
      const read = vi.fn(() => text);
      expect([readChecked(read, activity, span), read.mock.calls.length]).toEqual([text, 1]);
    },
  );

  test('speech that yields no words is marked once, in its place, unless it is brief', () => {
    const long = { speech: new Uint8Array(240).fill(1), levels: new Float32Array(240).fill(1).fill(0, 116, 124) };
    const all = { start: 0, end: 240 };
    const firstHalfOnly = ({ start, end }) => (start === 0 && end === 120 ? 'We meet on Monday.' : '');
    expect(readChecked(firstHalfOnly, long, all)).toBe('We meet on Monday. [inaudible]');
    expect(readChecked(() => '...', long, all)).toBe('[inaudible]');
    expect(readChecked(() => '', long, { start: 0, end: 40 })).toBe('');
  });

  test.each(['No, no, the code is zero zero zero zero.', 'It costs 10000000000 or 1,000,000,000,000 dollars.'])(
    '%j is kept',
    (text) => {
      expect(readChecked(() => text, activity, span)).toBe(text);
    },
  );
});

describe('words read across a change of speaker', () => {
  test('are divided at the end of a sentence, if one is near', () => {
    expect(shareWords('Shall we meet on Monday? Yes, at noon.', [1, 1])).toEqual([
      'Shall we meet on Monday?',
      'Yes, at noon.',
    ]);
    expect(shareWords('星期一见面吗？好的，中午见。', [1, 1])).toEqual(['星期一见面吗？', '好的，中午见。']);
  });

  test('each go to one speaker, whole and in order', () => {
    const lengths = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 6 });
    const property = fc.property(fc.lorem({ mode: 'sentences', maxCount: 3 }), lengths, (text, lengths) => {
      const shares = shareWords(text, lengths);
      expect([shares.length, shares.filter(Boolean).join(' ')]).toEqual([lengths.length, text]);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('checkpoints', () => {
  const phrases = [{ start: 1, end: 2, embedding: Float32Array.of(0.1, -0.7, 1).map(toStoredPrecision), seconds: 1 }];
  const piece = { start: 1, end: 2, text: 'Hello.', phrases, interjections: [{ start: 1, end: 1.5, speaksAt: null }] };
  const checkpoint = (start, end, models = 'ours') => writeCheckpoint({ start, end, pieces: [piece] }, models);
  const otherVersion = Buffer.from(
    Buffer.from(checkpoint(0, 10))
      .toString()
      .replace(/"version":\d+/, '"version":999'),
  );

  test.each([
    ['another version', otherVersion],
    ['other models', checkpoint(0, 10, 'theirs')],
    ['damage', checkpoint(0, 10).subarray(0, 40)],
  ])('%s means starting over, and later work still counts', (_, unusable) => {
    const old = [unusable, checkpoint(10, 20)];
    expect(readCheckpoints(old, 'ours')).toEqual({ start: 0, end: 0, pieces: [] });
    expect(readCheckpoints([...old, checkpoint(0, 15)], 'ours')).toEqual({ start: 0, end: 15, pieces: [piece] });
  });
});

test('a monologue is set in paragraphs, rounded and within the duration', () => {
  const pieces = Array.from({ length: 8 }, (_, i) => ({ start: i * 5 + 0.0004, end: i * 5 + 4.5, text: 'Yes.' }));
  const { segments } = toTranscript(
    { pieces: pieces.map((piece) => ({ ...piece, speakerId: 0 })), overlaps: [] },
    39.12345,
  );
  expect(segments.map(({ start, end }) => [start, end])).toEqual([
    [0, 15],
    [15, 30],
    [30, 39.123],
  ]);
});
