import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../../src/package-files.ts';
import { createSpeechEngine } from '../../../src/speech/engine.ts';
import { toFloats } from '../../../src/speech/signal/frames.ts';
import { makeCall, openCall } from '../../../tools/accuracy/calls.ts';
import { concatenate, DIALOGUE, RATE, SENTENCE, samplesOf, textOf } from '../support.ts';

const engine = createSpeechEngine({ workers: 1 });
const alone = { isMicrophoneShared: async () => false };
const turns = JSON.parse(readFileSync(packagePath('test', 'fixtures', 'dialogue.json'), 'utf8')).segments;
let [dialogue, sentence] = [new Int16Array(), new Int16Array()];

beforeAll(async () => {
  [dialogue, sentence] = await Promise.all([samplesOf(DIALOGUE), samplesOf(SENTENCE)]);
});
afterAll(() => engine.close());

function wordsOf({ transcript, userSpeakerId }) {
  const side = (isUser) => transcript.segments.filter(({ speaker_id }) => (speaker_id === userSpeakerId) === isUser);
  return { user: textOf({ segments: side(true) }), remote: textOf({ segments: side(false) }) };
}

test.each([
  ['an echo appears once', 'live', { echo: { milliseconds: 300, level: 3 } }],
  ['the user is heard over an echo', 'backlog', { echo: { milliseconds: 80, level: -3 }, lateSeconds: 3.8 }],
])('%s', async (_, pace, setting) => {
  const call = makeCall(toFloats(dialogue), turns, 'slt', setting);
  const result = await engine.transcribeTracks(openCall(call, pace), alone);
  const { user, remote } = wordsOf(result);
  expect(user).toMatch(/^I think we should spend more money on the new kitchen.*Of course.*report/i);
  expect(user).not.toMatch(/budget|idea|numbers|Friday/i);
  expect(remote).toMatch(/^We need to talk about the budget.*good idea.*by Friday\W*$/i);
  expect(new Set(result.transcript.segments.map(({ speaker_id }) => speaker_id))).toEqual(new Set([0, 1]));
});

test('words come while the stream is open: in fluent talk, and when it stalls. An abort returns it', async () => {
  const fluent = concatenate([dialogue.subarray(0, 3.2 * RATE), sentence.subarray(0, 2.6 * RATE)]);
  const chunks = openCall({ length: fluent.length, mic: fluent }, 'live')(0);
  let isReturned = false;
  const iterator = {
    next: () => chunks.next().then((next) => (next.done ? new Promise(() => {}) : next)),
    return: async () => {
      isReturned = true;
    },
  };
  const controller = new AbortController();
  const calls = [];
  const options = { ...alone, signal: controller.signal, onHeard: async (segments) => calls.push(segments) };
  const running = engine.transcribeTracks(() => ({ [Symbol.asyncIterator]: () => iterator }), options);
  const heard = (text) => [expect.objectContaining({ track: 'mic', text: expect.stringMatching(text) })];
  await expect.poll(() => calls).toEqual([[], heard(/budget for next year\W*$/i), heard(/Monday morning/i)]);
  controller.abort(new Error('Deleted.'));
  await expect(running).rejects.toThrow('Deleted.');
  expect(isReturned).toBe(true);
});

test('resumes near its last checkpoints, and tells what they hold first', async () => {
  const [mic, system] = [new Int16Array(70 * RATE), new Int16Array(70 * RATE)];
  system.set(sentence, RATE);
  mic.set(dialogue.subarray(0, 3.3 * RATE), 65 * RATE);
  const open = openCall({ length: mic.length, mic, system }, 'backlog');
  const checkpoints = [];
  const whole = await engine.transcribeTracks(open, { ...alone, onCheckpoint: async (one) => checkpoints.push(one) });
  expect(wordsOf(whole)).toEqual({ user: expect.stringMatching(/budget/), remote: expect.stringMatching(/Monday/) });

  const [starts, calls] = [[], []];
  const options = { ...alone, checkpoints: checkpoints.slice(0, 2), onHeard: async (heard) => calls.push(heard) };
  expect(await engine.transcribeTracks((from) => starts.push(from) && open(from), options)).toEqual(whole);
  expect(starts[0]).toBeGreaterThan(25 * RATE);
  expect(calls.map((segments) => segments.map(({ track }) => track))).toEqual([['system'], ['mic']]);
});

test('no samples give an empty transcript', async () => {
  expect(await engine.transcribeTracks(openCall({ length: 0 }, 'live'), alone)).toEqual({
    utterances: [],
    overlaps: [],
    isCountDoubtful: false,
    isOtherLanguage: false,
    transcript: { duration: 0, language: 'en', segments: [] },
    userSpeakerId: null,
  });
});

test('a stream that fails ends the run with its error', async () => {
  async function* failing() {
    yield { length: RATE };
    throw new Error('The disk is gone.');
  }
  await expect(engine.transcribeTracks(failing, alone)).rejects.toThrow('The disk is gone.');
});
