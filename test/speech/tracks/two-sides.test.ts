import { describe, expect, test } from 'vitest';
import { diarizeTracks } from '../../../src/speech/diarization/diarize.ts';
import { withoutRepeats } from '../../../src/speech/diarization/echoed-words.ts';
import { cancelEcho } from '../../../src/speech/echo/cancel.ts';
import { HISTORY } from '../../../src/speech/echo/types.ts';
import { toFloats } from '../../../src/speech/signal/frames.ts';
import { groupPhrases } from '../../../src/speech/speakers/grouping.ts';
import { makeCall } from '../../../tools/accuracy/calls.ts';
import { madeUpVoices, NEURAL } from '../made-up-voices.ts';
import { concatenate, DIALOGUE, RATE, samplesOf } from '../support.ts';

describe('echo', async () => {
  const dialogue = await samplesOf(DIALOGUE);
  const length = 448 * 512;
  const cleaned = (mic, system) =>
    cancelEcho({ mic: mic.subarray(0, length), system: concatenate([new Int16Array(HISTORY), system]) }).mic;

  test('with headphones, the microphone is left exactly as it is', () => {
    const mic = dialogue.subarray(0, length);
    expect(Buffer.compare(Buffer.from(cleaned(mic, mic.toReversed()).buffer), Buffer.from(mic.slice().buffer))).toBe(0);
  });

  test.each([
    { milliseconds: 20, level: 6 },
    { milliseconds: 400, level: -20 },
    { milliseconds: 100, laterMilliseconds: 260, level: 0, drift: 150 },
  ])('%o is silenced before any words are read', (echo) => {
    const call = makeCall(toFloats(dialogue), [{ speaker: 'far', start: 0, end: 15 }], 'nobody', { echo });
    const during = cleaned(call.mic, call.system).subarray(8.5 * RATE, 11 * RATE);
    expect(call.mic.subarray(8.5 * RATE, 11 * RATE).some((sample) => Math.abs(sample) > 100)).toBe(true);
    expect(during.filter((sample) => sample !== 0)).toHaveLength(0);
  });
});

test('only words that repeat the system track while it says them are dropped', () => {
  const system = [{ start: 10, end: 13, text: 'Please send me the numbers by Friday.' }];
  const kept = [
    { start: 10, end: 13, text: 'I have sent the report already.' },
    { start: 12, end: 13, text: 'By Friday?' },
    { start: 12.9, end: 16, text: 'Send the numbers by Friday.' },
  ];
  const echo = { start: 10.2, end: 13.3, text: 'please lend me the numbers by friday' };
  expect(withoutRepeats([echo, ...kept], system)).toEqual(kept);
});

describe('speakers', () => {
  const { person } = madeUpVoices(24_680);
  const [a, b, c, d] = [person(), person(), person(), person()];
  const group = async (input) => groupPhrases(input);

  test.each([
    ['an unshared microphone is one person', [a, b], [c, d], false, undefined, [0, 1, 2, 1], 1],
    ['a shared one is counted', [a, b], [c, d], true, undefined, [0, 1, 2, 3], null],
    ['like voices on two tracks are two people', [a], [a], true, undefined, [0, 1], null],
    ['a count is the total', [a, b], [c, d], false, 2, [0, 1, 0, 1], 1],
    ['a count is the total when shared', [a, b], [c, d], true, 3, [0, 1, 2, 1], null],
    ['a silent user is not among the count', [], [c, d], false, 2, [0, 1], null],
  ])('%s', async (_, mic, system, isShared, speakers, expected, user) => {
    const { turn } = madeUpVoices(13_579);
    const utterance = (voice, start) => ({ start, end: start + 1, text: '', phrases: turn(voice, 20) });
    const { utterances, userSpeakerId } = await diarizeTracks(
      {
        mic: mic.map((voice, i) => utterance(voice, 10 * i + 5)),
        system: system.map((voice, i) => utterance(voice, 10 * i)),
        isShared,
      },
      { speakers, voiceModel: NEURAL, group },
    );
    expect([utterances.map(({ speakerId }) => speakerId), userSpeakerId]).toEqual([expected, user]);
  });
});
