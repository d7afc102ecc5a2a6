import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import { decodeSeparately } from '../../src/speech/media/index.ts';
import { toFloats } from '../../src/speech/signal/frames.ts';
import {
  diarizationErrorPercent,
  joinSamples,
  LEADING_SAMPLES,
  listRecordings,
  readReference,
  scoreRecording,
  wordErrorPercent,
} from '../../tools/accuracy/corpus.ts';
import { toWav } from '../../tools/accuracy/layouts.ts';
import { score } from '../../tools/accuracy/score.ts';
import { collect, concatenate, sourceOf } from './support.ts';

const corpus = process.env.SUBROSA_CORPUS;

test('errors are pooled by their counts, not averaged', () => {
  const scores = [
    { words: 100, wordErrors: 50, speech: 10, wrong: 1 },
    { words: 900, wordErrors: 50, speech: 30, wrong: 9 },
  ];
  expect([wordErrorPercent(scores), diarizationErrorPercent(scores)]).toEqual([10, 25]);
});

if (corpus) {
  test('read speech has a pooled WER of at most 12.5% and, given the count, a DER of at most 5% each', async ({
    onTestFinished,
  }) => {
    const engine = createSpeechEngine();
    onTestFinished(() => engine.close());
    const scores = [];
    for (const name of listRecordings(corpus, 'read-'))
      scores.push(await scoreRecording(engine, corpus, name, 'given'));
    expect(wordErrorPercent(scores)).toBeLessThanOrEqual(12.5);
    for (const one of scores) expect(diarizationErrorPercent([one])).toBeLessThanOrEqual(5);
  });

  test('music and noise give no words, and other languages are noticed', async ({ onTestFinished }) => {
    const engine = createSpeechEngine();
    onTestFinished(() => engine.close());
    const transcribe = (...path) => engine.transcribeMedia(sourceOf(join(corpus, ...path)));
    for (const name of readdirSync(join(corpus, 'sounds'))) {
      expect((await transcribe('sounds', name)).transcript.segments, name).toEqual([]);
    }
    const [english, spanish] = await Promise.all(['en.opus', 'es.opus'].map((name) => transcribe('languages', name)));
    expect([english.isOtherLanguage, spanish.isOtherLanguage]).toEqual([false, true]);
  });

  // With so few words, a cut that moves a little shifts this figure by two points.
  test('a real meeting has a WER of at most 39%', async ({ onTestFinished }) => {
    const engine = createSpeechEngine();
    onTestFinished(() => engine.close());
    expect(wordErrorPercent([await scoreRecording(engine, corpus, 'ami-es2004a', 'counted')])).toBeLessThanOrEqual(39);
  });

  test('a call on loudspeakers has a WER within 2 points of its clean twin, and its speakers', async ({
    onTestFinished,
  }) => {
    const engine = createSpeechEngine();
    onTestFinished(() => engine.close());
    // One run over so few words is off by a point or more, so each is recognised from several starts.
    async function scoresOf(name, transcribe) {
      const steps = await collect((await decodeSeparately(sourceOf(join(corpus, `${name}.flac`)), 'channels')).samples);
      const channels = steps[0].map((_, channel) => toFloats(concatenate(steps.map((step) => step[channel]))));
      const scoreAfter = async (lead) => {
        const wav = toWav(channels.map((samples) => joinSamples([new Float32Array(lead), samples])));
        const source = { size: wav.length, read: async (at, length) => wav.subarray(at, at + length) };
        return score(readReference(corpus, name), (await transcribe(source)).transcript);
      };
      return Promise.all(LEADING_SAMPLES.map(scoreAfter));
    }
    const clean = await scoresOf('read-3', (source) => engine.transcribeMedia(source));
    const calls = await scoresOf('call-echo', (source) => engine.transcribeStereo(source, 'mic'));
    expect(wordErrorPercent(calls)).toBeLessThanOrEqual(wordErrorPercent(clean) + 2);
    expect(calls[0].speakers).toBe(calls[0].trueSpeakers);
  });
}
