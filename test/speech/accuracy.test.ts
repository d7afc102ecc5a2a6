import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSpeechEngine } from '../../src/speech/index.ts';
import {
  diarizationErrorPercent,
  listRecordings,
  scoreRecording,
  wordErrorPercent,
} from '../../tools/accuracy/corpus.ts';
import { sourceOf } from './support.ts';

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
    for (const score of scores) expect(diarizationErrorPercent([score])).toBeLessThanOrEqual(5);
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
    const clean = await scoreRecording(engine, corpus, 'read-3', 'counted');
    const call = await scoreRecording(engine, corpus, 'call-echo', 'counted');
    expect(wordErrorPercent([call])).toBeLessThanOrEqual(wordErrorPercent([clean]) + 2);
    expect(call.speakers).toBe(call.trueSpeakers);
  });
}
