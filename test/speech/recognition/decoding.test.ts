import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { retime } from '../../../src/protocol/retime.ts';
import { beamSearch } from '../../../src/speech/recognition/beam-search.ts';
import { estimateTimes } from '../../../src/speech/recognition/estimated-times.ts';
import { biasOf } from '../../../src/speech/recognition/hints.ts';
import { recogniseWithRetries } from '../../../src/speech/recognition/retries.ts';
import { divideAtChanges } from '../../../src/speech/recognition/words.ts';
import { wordsOf } from '../../../src/speech/sherpa/recogniser.ts';
import { FRAME_SAMPLES, toSeconds } from '../../../src/speech/signal/frames.ts';
import { repeatsPrompt } from '../../../src/speech/whisper/prompt.ts';

const evenly = (text, start, end) => ({ start, end, text, words: retime([], text, { start, end }) });

/** Speech throughout, with a quiet moment at each of `pauses`. */
function soundOf(frames, ...pauses) {
  const levels = new Float32Array(frames).fill(1);
  for (const frame of pauses) levels.fill(0, frame - 4, frame + 4);
  return { speech: new Uint8Array(frames).fill(1), levels, samples: new Float32Array(frames * FRAME_SAMPLES) };
}

describe('a doubtful reading', () => {
  const sound = soundOf(120, 60);
  async function textOf(read, end = 120, own = sound) {
    const timed = ({ span }) => evenly(read(span), 0, toSeconds(span.end - span.start));
    return (await recogniseWithRetries(timed, own, { start: 0, end })).text;
  }

  test.each(['', '...', 'We', `We meet ${'on the '.repeat(20)}`, `We meet on Monday at n${'o'.repeat(50)}`])(
    '%j is read again in halves',
    async (whole) => {
      const halves = { 0: 'We meet on', 60: 'Monday at noon.' };
      expect(await textOf(({ start, end }) => (end - start === 120 ? whole : halves[start]))).toBe(
        'We meet on Monday at noon.',
      );
    },
  );

  test.each([
    ['after other words', `Thank you. ${'I see. '.repeat(30)}`, 'Thank you. I see.'],
    ['a sentence three times', 'We meet on Monday. '.repeat(3), 'We meet on Monday.'],
    ['digits', `Dial ${'4-'.repeat(40)}4`, 'Dial 4'],
    ['Chinese', '我们星期一中午见面。'.repeat(4), '我们星期一中午见面。'],
    ['Japanese', 'ご視聴ありがとうございました'.repeat(3), 'ご視聴ありがとうございました'],
    ['Thai', 'ขอบคุณที่รับชม '.repeat(5), 'ขอบคุณที่รับชม'],
  ])('a loop that persists is cut out: %s', async (_, loop, once) => {
    expect(await textOf(() => loop.trim(), 40)).toBe(once);
  });

  test('a sentence that was really said three times is kept', async () => {
    const said = (times) => 'Can you hear me? '.repeat(times).trim();
    expect(await textOf(({ start, end }) => said(end - start === 120 ? 3 : 1 + start / 60))).toBe(said(3));
  });

  test.each([
    '对对对，我们星期一中午在办公室见面',
    '月曜日の正午に事務所で会いましょう',
    'เราจะพบกันวันจันทร์ตอนเที่ยง',
    'No, no, the code is zero zero zero zero.',
    'Nine nine nine nine nine nine nine nine nine.',
    'It costs 10000000000 or 1,000,000 dollars.',
    'Call 0123 456789.',
  ])('%s is read once, and kept', async (text) => {
    const read = vi.fn(() => text);
    expect([await textOf(read), read.mock.calls.length]).toEqual([text, 1]);
  });

  test('speech that yields no words is marked once, in its place, unless it is brief', async () => {
    const long = soundOf(240, 120);
    const firstHalfOnly = ({ start, end }) => (start === 0 && end === 120 ? 'We meet on Monday.' : '');
    expect(await textOf(firstHalfOnly, 240, long)).toBe('We meet on Monday. [inaudible]');
    const scrapOnly = ({ start, end }) => (start === 0 && end < 70 ? 'I see.' : '');
    expect(await textOf(scrapOnly, 240, long)).toBe('[inaudible]');
    expect(await textOf(() => '...', 240, long)).toBe('[inaudible]');
    expect(await textOf(() => '', 40, long)).toBe('');
  });

  test('what the model is sure is no speech is neither marked nor read again', async () => {
    const read = vi.fn(() => ({ text: '', words: [], isNoSpeech: true }));
    expect([await recogniseWithRetries(read, sound, { start: 0, end: 120 }), read.mock.calls.length]).toEqual([
      { text: '', words: [] },
      1,
    ]);
  });

  test('a long stretch is not dismissed as no speech until its halves are too', async () => {
    const said = 'And so we talked on and on about the plan for the year.';
    const read = ({ span }) => (span.start === 0 ? { text: '', words: [], isNoSpeech: true } : evenly(said, 0, 6.4));
    expect((await recogniseWithRetries(read, soundOf(400, 200), { start: 0, end: 400 })).text).toBe(said);
  });

  test('words between two laughs stay, whatever a second hearing of the laughter gives', async () => {
    const sentences = [
      evenly('It was a very long day for us.', 0, 3),
      evenly('And then it rained on top of it.', 7, 9),
    ];
    const first = { text: sentences.map(({ text }) => text).join(' '), words: sentences.flatMap(({ words }) => words) };
    const read = ({ span }) => (span.end - span.start === 400 ? first : { text: '', words: [], isNoSpeech: true });
    expect((await recogniseWithRetries(read, soundOf(400, 100, 232), { start: 0, end: 400 })).text).toBe(first.text);
  });

  test('a sentence that was skipped is found by its time, and put in its place', async () => {
    const said = [
      'One two three four five six.',
      'This one was left out at first.',
      'Then we all went on as before.',
      'And that was the very end of it.',
    ];
    const sentences = said.map((text, i) => evenly(text, 3.2 * i + 0.1, 3.2 * i + 3.1));
    function read({ span }) {
      const from = toSeconds(span.start);
      const within = sentences.filter(({ start, end }) => start + 0.1 >= from && end - 0.1 <= toSeconds(span.end));
      const heard = within.filter((sentence) => within.length < 4 || sentence !== sentences[1]);
      const words = heard
        .flatMap((one) => one.words)
        .map((word) => ({ ...word, start: word.start - from, end: word.end - from }));
      return { text: heard.map(({ text }) => text).join(' '), words };
    }
    const { text, words } = await recogniseWithRetries(read, soundOf(400, 100, 200, 300), { start: 0, end: 400 });
    expect(text).toBe(said.join(' '));
    const starts = sentences.flatMap((one) => one.words).map(({ start }) => expect.closeTo(start));
    expect(words.map(({ start }) => start)).toEqual(starts);
  });
});

describe('words read across a change of speaker', () => {
  const divide = (text, ...changes) => divideAtChanges(evenly(text, 0, 4), changes).map((part) => part.text);

  test('are divided by their times, at the end of a sentence if one is near', () => {
    expect(divide('aa bb cc dd ee ff gg hh', 1.1)).toEqual(['aa bb', 'cc dd ee ff gg hh']);
    expect(divide('Shall we meet on Monday? Yes, at noon.', 2)).toEqual(['Shall we meet on Monday?', 'Yes, at noon.']);
    expect(divide('Yes. Shall we meet on Monday at noon', 2.1)).toEqual(['Yes. Shall we meet', 'on Monday at noon']);
    expect(divide('星期一见面吗？好的，中午见。', 1.7)).toEqual(['星期一见面吗？', '好的，中午见。']);
  });

  test('each go to one speaker, whole, in order and within that speaker’s time', () => {
    const changes = fc.array(fc.double({ min: 0, max: 4, noNaN: true }), { maxLength: 5 });
    const property = fc.property(fc.lorem({ mode: 'sentences', maxCount: 3 }), changes, (text, moments) => {
      const parts = divideAtChanges(
        evenly(text, 0, 4),
        moments.toSorted((a, b) => a - b),
      );
      expect(parts.flatMap((part) => part.text || []).join(' ')).toBe(text);
      const times = parts.flatMap(({ start, end, words }) => [
        start,
        ...words.flatMap((word) => [word.start, word.end]),
        end,
      ]);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    });
    fc.assert(property, { seed: 1 });
  });
});

test('a transducer’s tokens become timed words', () => {
  const result = {
    text: 'Good morning.',
    tokens: [' Good', ' mor', 'ning', '.'],
    timestamps: [0.25, 0.5, 0.75, 1],
    durations: [0.125, 0.25, 0.25, 0.125],
  };
  expect(wordsOf(result)).toEqual([
    { start: 0.25, end: 0.375, text: 'Good' },
    { start: 0.5, end: 1.125, text: 'morning.' },
  ]);
  expect(wordsOf({ ...result, timestamps: [] })).toBeUndefined();
});

test('untimed words in another language are spread over the speech, and keep out of a long pause', () => {
  const speech = new Uint8Array(300).fill(1, 0, 50).fill(1, 250);
  const words = estimateTimes('guten Abend liebe Leute', evenly('good and evil later', 0, 1).words, speech);
  expect(words.map(({ start }) => start)).toEqual([0, 25, 250, 275].map(toSeconds));
});

describe('hints', () => {
  const bias = biasOf(['Kestrel', 'Anna Berg', 'Al']);

  test('earn only when whole, and promise while begun', () => {
    expect(bias('ask the Kest')).toEqual({ earned: 0, promised: 4 });
    expect(bias('ask the kestrels ')).toEqual({ earned: 0, promised: 0 });
    expect(bias('Anna Berg, of Kestrel.')).toEqual({ earned: 10, promised: 0 });
    expect(bias('Anna and Al.')).toEqual({ earned: 0, promised: 0 });
  });

  test('that Whisper writes out as a list are known for the prompt', () => {
    const context = { language: 'en', hints: ['Kestrel', 'Anna Berg', 'Omar'] };
    expect(['Kestrel, Anna Berg.', 'Anna Berg leads Kestrel.'].map((text) => repeatsPrompt(text, context))).toEqual([
      true,
      false,
    ]);
  });
});

describe('the search', () => {
  /** A decoder whose next tokens depend on the last one alone. */
  const decoderOf = (next) => ({
    step: ({ tokens }) =>
      tokens.map((own) => next[own.at(-1)].map(([id, chance]) => ({ id, logProbability: Math.log(chance) }))),
  });
  const search = (next, width) =>
    beamSearch(decoderOf(next), { prompt: [1], endToken: 0, maxTokens: 400, width, margin: 4, tokenReward: 0 }).map(
      ({ id }) => id,
    );

  test('lets a later token put an earlier guess right', () => {
    const next = {
      1: [
        [2, 0.6],
        [3, 0.4],
      ],
      2: [[4, 0.2]],
      3: [[4, 0.9]],
      4: [[0, 1]],
    };
    expect([search(next, 1), search(next, 2)]).toEqual([
      [2, 4, 0],
      [3, 4, 0],
    ]);
  });

  test('follows only the better of two hypotheses that have come to the same words', () => {
    const next = {
      1: [[2, 1]],
      2: [
        [3, 0.6],
        [9, 0.4],
      ],
      9: [[3, 1]],
      3: [[4, 1]],
      4: [[5, 1]],
      5: [[6, 1]],
      6: [[7, 1]],
      7: [[0, 1]],
    };
    const decoder = decoderOf(next);
    const step = vi.spyOn(decoder, 'step');
    const found = beamSearch(decoder, { prompt: [1], endToken: 0, maxTokens: 9, width: 2, margin: 4, tokenReward: 0 });
    expect(found.map(({ id }) => id)).toEqual([2, 3, 4, 5, 6, 7, 0]);
    expect(step.mock.calls.map(([{ tokens }]) => tokens.length)).toEqual([1, 1, 2, 2, 2, 1, 1]);
  });

  test('gives up on a loop', () => {
    expect(search({ 1: [[2, 1]], 2: [[3, 1]], 3: [[2, 1]] }, 1)).toHaveLength(48);
  });
});
