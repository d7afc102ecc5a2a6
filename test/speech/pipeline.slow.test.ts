import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/package-files.ts';
import { builtInModels } from '../../src/speech/models/built-in.ts';
import { WorkerPool } from '../../src/speech/pool/worker-pool.ts';
import { transcribeSamples } from '../../src/speech/stream/transcribe-samples.ts';
import { timingErrors } from '../../tools/accuracy/word-times.ts';
import { seededRandom } from '../../tools/random.ts';
import {
  concatenate,
  DIALOGUE,
  GERMAN,
  inChunks,
  RATE,
  REPEATED_DIGITS,
  SAMPLE,
  samplesOf,
  TIMED,
  TIMED_WORDS,
  textOf,
} from './support.ts';

const pool = new WorkerPool(2);
const { signal } = new AbortController();
const models = await builtInModels();
const transcribe = async (samples, options = {}) =>
  (await transcribeSamples(pool, inChunks(samples), { models, signal, ...options })).transcript;
const speakersOf = ({ segments }) => segments.map(({ speaker_id }) => speaker_id);
let dialogue = new Int16Array();

beforeAll(async () => {
  dialogue = await samplesOf(DIALOGUE);
});
afterAll(() => pool.close());

describe('the sample meeting', () => {
  const reference = JSON.parse(readFileSync(packagePath('test', 'fixtures', 'sample-meeting.json'), 'utf8'));
  const checkpoints = [];
  let samples = new Int16Array();
  let whole = { duration: 0, segments: [] };

  beforeAll(async () => {
    samples = await samplesOf(SAMPLE);
    whole = await transcribe(samples, { onCheckpoint: async (checkpoint) => checkpoints.push(checkpoint) });
  });

  test('a stretch that is left out takes its words with it, even from the middle of a sentence', async () => {
    const { segments } = await transcribe(samples.subarray(0, 13 * RATE), { leaveOut: [{ start: 7, end: 10 }] });
    expect(textOf({ segments })).toMatch(/good morning.*search page.*about a week/i);
    expect(textOf({ segments })).not.toMatch(/small/);
    expect(segments.filter(({ start, end }) => start < 9.9 && end > 7.1)).toEqual([]);
  });

  test('has its three speakers, each turn at its time', () => {
    const names = [...new Set(reference.segments.map(({ speaker }) => speaker))];
    expect(speakersOf(whole)).toEqual(reference.segments.map(({ speaker }) => names.indexOf(speaker)));
    for (const [i, { start, end }] of reference.segments.entries()) {
      expect(whole.segments[i].start).toBeCloseTo(start, 0);
      expect(whole.segments[i].end).toBeCloseTo(end, 0);
    }
    expect(textOf(whole)).toMatch(/new search page is almost ready.*meet again on Monday morning/i);
  });

  test('with no pauses, it is cut between words, and none is lost or doubled at a cut', async () => {
    const turns = reference.segments.slice(0, 5);
    const breathless = concatenate(turns.map(({ start, end }) => samples.subarray(start * RATE, end * RATE)));
    const { utterances } = await transcribeSamples(pool, inChunks(breathless), { models, signal });
    const wordsOf = ({ text }) => text.toLowerCase().match(/[a-z]+/g);
    const said = turns.flatMap(wordsOf).join(' ');
    expect(utterances.length).toBeGreaterThan(2);
    for (const [i, utterance] of utterances.slice(1).entries()) {
      expect(said).toContain([...wordsOf(utterances[i]).slice(-2), ...wordsOf(utterance).slice(0, 2)].join(' '));
    }
  });

  test('resumes from its checkpoints, skipping what was done, to the same transcript', async () => {
    const done = [];
    const onProgress = (seconds) => done.push(seconds);
    expect(await transcribe(samples, { checkpoints: checkpoints.slice(0, 1), onProgress })).toEqual(whole);
    expect(done[0]).toBeGreaterThanOrEqual(30);
  });
});

test('a given count of speakers is kept to', async () => {
  expect(new Set(speakersOf(await transcribe(dialogue, { speakers: 1 })))).toEqual(new Set([0]));
});

test('speech for which another server gives no words is marked', async () => {
  const recogniser = { name: 'mute', fingerprint: 'mute', language: null, recognise: async () => ({ text: '' }) };
  const transcript = await transcribe(dialogue, { models: { ...(await builtInModels()), recogniser } });
  expect(textOf(transcript)).toMatch(/^\[inaudible\]( \[inaudible\])*$/);
});

describe('speech of known timing', () => {
  const median = (sorted) => sorted[sorted.length >> 1];
  function expectWellTimed(transcript) {
    const { starts, ends } = timingErrors(TIMED_WORDS, transcript);
    expect(starts.length).toBeGreaterThan(50);
    expect(Math.max(median(starts), median(ends))).toBeLessThanOrEqual(0.15);
    for (const { start, end, text, words } of transcript.segments) {
      expect(words.map((word) => word.text).join(' ')).toBe(text);
      const times = [start, ...words.flatMap((word) => [word.start, word.end]), end];
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    }
  }

  test('gets each word’s time within 0.15 s at the median, and a hint mends a name', async () => {
    const samples = await samplesOf(TIMED);
    const [plain, hinted] = [await transcribe(samples), await transcribe(samples, { hints: ['Kestrel', 'Morgan'] })];
    expectWellTimed(plain);
    expect(textOf(plain)).not.toMatch(/Kestrel/i);
    expect(textOf(hinted)).toMatch(/Tuesday.*morning visit.*the Kestrel project/i);
  });

  test('goes to a service in one request, and its bare text is timed and given to the right speakers', async () => {
    const read = vi.fn(async () => ({ text: textOf(TIMED_WORDS), language: 'en' }));
    const recogniser = { name: 'bare', fingerprint: 'bare', language: null, recognise: read };
    const transcript = await transcribe(await samplesOf(TIMED), { models: { ...models, recogniser } });
    expect([read.mock.calls.length, transcript.language]).toEqual([1, 'en']);
    expect(transcript.segments.map(({ text }) => text)).toEqual(TIMED_WORDS.segments.map(({ text }) => text));
    expectWellTimed(transcript);
  });
});

test('digits are written as often as they are said', async () => {
  const words = textOf(await transcribe(await samplesOf(REPEATED_DIGITS)))
    .toLowerCase()
    .match(/[a-z]+/g);
  expect(words.join(' ')).toMatch(/is (seven ){6}two again the account is one (zero ){7}four$/);
});

test('speech that is not English is noticed, and English in noise is not', async () => {
  const samples = await samplesOf(TIMED);
  const hiss = seededRandom(7);
  const isOther = async (heard, own = models) =>
    (await transcribeSamples(pool, inChunks(heard), { models: own, signal })).isOtherLanguage;
  expect(await isOther(await samplesOf(GERMAN))).toBe(true);
  expect(await isOther(samples.map((sample) => sample / 2 + hiss(-900, 900)))).toBe(false);
  expect(await isOther(dialogue, { ...models, language: 'de' })).toBe(true);
});

test('speech 55 dB down, on a DC offset, is heard', async () => {
  const transcript = await transcribe(dialogue.map((sample) => Math.round(sample * 10 ** (-55 / 20)) + 500));
  expect(textOf(transcript)).toMatch(/budget for next year.*tomorrow morning/i);
  expect(speakersOf(transcript)).toEqual([0, 1, 0, 1]);
});

test('a change of speaker with no pause is found', async () => {
  const turn = (start, end) => dialogue.subarray(start * RATE, end * RATE);
  const transcript = await transcribe(concatenate([turn(0.25, 3), turn(7.6, 11.2), turn(3.75, 6.85), turn(12, 15)]));
  expect(speakersOf(transcript)).toEqual([0, 1]);
  expect(transcript.segments[1].text).toMatch(/^I think we should spend/);
});

const [loud, faint] = [seededRandom(123_456), seededRandom(123_456)];
const sine = (hertz, time) => Math.sin(2 * Math.PI * hertz * time);
const note = (time) => 220 * 2 ** (((Math.floor(time * 2) * 5) % 12) / 12);

test.each([
  ['silence', 5, () => 0],
  ['loud noise', 5, () => loud(-9000, 9000)],
  ['faint noise', 5, () => faint(-5, 5)],
  ['a tone', 5, (time) => 9000 * sine(440, time)],
  ['music', 8, (time) => 6000 * Math.exp(-3 * (time % 0.5)) * (sine(note(time), time) + sine(2 * note(time), time))],
  ['20 ms', 0.02, (time) => 9000 * sine(200, time)],
  ['no samples', 0, () => 0],
])('%s gives no segments', async (_, duration, sampleAt) => {
  const samples = Int16Array.from({ length: duration * RATE }, (_, i) => sampleAt(i / RATE));
  expect(await transcribe(samples)).toEqual({ duration, language: 'en', segments: [] });
});

test('reading waits for a slow checkpoint, whose failure ends the run', async () => {
  let secondsRead = 0;
  async function* silence() {
    for (; secondsRead < 3600; secondsRead++) yield new Int16Array(RATE);
  }
  const onCheckpoint = () => new Promise((_, reject) => setTimeout(reject, 1000, new Error('The disk is full.')));
  await expect(transcribeSamples(pool, silence(), { models, signal, onCheckpoint })).rejects.toThrow(
    'The disk is full.',
  );
  expect(secondsRead).toBeLessThan(600);
});
