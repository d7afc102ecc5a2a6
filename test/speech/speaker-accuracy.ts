import { beforeAll, expect, test } from 'vitest';
import { createSpeechEngine } from '../../src/speech/engine.ts';
import { identifySpeakers } from '../../src/speech/speakers/identification.ts';
import { CONDITIONS } from '../../tools/accuracy/conditions.ts';
import {
  CONVERSATIONS,
  confusionPercent,
  diarizationErrorPercent,
  joinSamples,
  readReference,
  scoreRecording,
} from '../../tools/accuracy/corpus.ts';
import { Listener } from '../../tools/accuracy/listener.ts';
import { makeMeeting, readRecording, turnsByPerson } from '../../tools/accuracy/made-meetings.ts';
import { seededRandom } from '../../tools/random.ts';

const READ = ['read-2', 'read-3', 'read-5'];

function hasSecondSpeaker({ segments }) {
  const seconds = new Map();
  for (const { speaker, start, end } of segments) seconds.set(speaker, (seconds.get(speaker) ?? 0) + end - start);
  const [, second = 0] = [...seconds.values()].sort((a, b) => b - a);
  return second >= 0.15 * [...seconds.values()].reduce((sum, own) => sum + own);
}

/** Holds a voice model to its figures in docs/developing/benchmarks.md. `recognisedIn` names conditions that it must see through. */
export function guardSpeakers(corpus, loadModels, { der, confusion, heardAsOne, recognisedIn, costOfCount = 0 }) {
  let [models, engine, listener] = [];
  const scoreAll = (names, count) =>
    Promise.all(names.map((name) => scoreRecording(engine, corpus, name, count, models)));
  const turnsOf = async (names) => turnsByPerson(await Promise.all(names.map((name) => readRecording(corpus, name))));

  beforeAll(async () => {
    models = await loadModels();
    [engine, listener] = [createSpeechEngine(), new Listener(models)];
    return () => Promise.all([engine.close(), listener.close()]);
  });

  test(`real conversations have a DER of at most ${der}%, and at most ${costOfCount} more with the count given`, async () => {
    const [counted, given] = [await scoreAll(CONVERSATIONS, 'counted'), await scoreAll(CONVERSATIONS, 'given')];
    expect(diarizationErrorPercent(counted)).toBeLessThanOrEqual(der);
    expect(confusionPercent(counted)).toBeLessThanOrEqual(confusion);
    expect(diarizationErrorPercent(given)).toBeLessThanOrEqual(diarizationErrorPercent(counted) + costOfCount);
    const asOne = CONVERSATIONS.filter(
      (name, i) => counted[i].speakers === 1 && hasSecondSpeaker(readReference(corpus, name)),
    );
    expect(asOne.slice(heardAsOne)).toEqual([]);
  }, 300_000);

  test('readers are counted exactly', async () => {
    const scores = await scoreAll(READ, 'counted');
    expect(scores.map(({ speakers }) => speakers)).toEqual([2, 3, 5]);
    expect(diarizationErrorPercent(scores)).toBeLessThanOrEqual(3);
  });

  test('ten minutes of one reader are one person', async () => {
    const [turns] = (await turnsOf(READ)).values();
    const { utterances } = await listener.diarize(makeMeeting([turns], 600, seededRandom(97_531)).samples);
    expect(new Set(utterances.map(({ speakerId }) => speakerId))).toEqual(new Set([0]));
  });

  test(`five readers who were named when clean are recognised: ${recognisedIn.join(', ')}`, async () => {
    const [earlier, later] = [await turnsOf(['read-2', 'read-3']), await turnsOf(['read-5'])];
    const random = seededRandom(86_420);
    const hear = (turns, condition) =>
      Promise.all(
        [...earlier.keys()].map((person) =>
          listener.voiceOf(CONDITIONS[condition](joinSamples(turns.get(person)), random)),
        ),
      );
    const prints = (await hear(earlier, 'clean')).map((print) => [print]);
    for (const condition of recognisedIn) {
      const voices = await hear(later, condition);
      expect(identifySpeakers(voices, prints, models.voice.id), condition).toEqual([0, 1, 2, 3, 4]);
      expect(identifySpeakers(voices.slice(0, 2), prints.slice(2), models.voice.id), condition).toEqual([null, null]);
    }
  });
}
