import { join } from 'node:path';
import { packagePath } from '../../src/package-files.ts';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import type { Voice } from '../../src/speech/speakers/voice.ts';
import { findPhrases } from '../../src/speech/worker/phrases.ts';
import { loadSpeechDetector } from '../../src/speech/worker/speech-detector.ts';
import { loadVoiceEmbedder } from '../../src/speech/worker/voice-embedder.ts';
import { readReference } from '../accuracy/corpus.ts';
import { type Clip, decode } from './clips.ts';
import type { Condition } from './conditions.ts';
import { varyDelivery } from './delivery.ts';
import { type Random, seededRandom } from './random.ts';

const ROOM_SEED = 7_654_321;

/** Stretches of one person's speech, each a list of phrases. */
export type Takes = Voice[][];

const detect = loadSpeechDetector();
const embed = loadVoiceEmbedder(packagePath('assets', 'voice-model.onnx'));

/** Everybody is in the same room, so that it does not tell them apart. */
function hear(samples: Float32Array, condition: Condition): Voice[] {
  const heard = condition(samples, seededRandom(ROOM_SEED));
  return findPhrases(heard, detect(heard), embed).map(({ voice }) => voice);
}

/** Each speaker's one clip, said `count` times in different ways. */
export function recordTakes(clips: Clip[], count: number, condition: Condition, random: Random): Takes[] {
  return clips.map(({ samples }) =>
    Array.from({ length: count }, () => hear(varyDelivery(samples, random), condition)),
  );
}

/** The turns of each person in these recordings, cut out by the references. Their moods are real. */
export function readTurns(corpus: string, recordings: string[], condition: Condition): Map<string, Takes> {
  const turns = new Map<string, Takes>();
  for (const name of recordings) {
    const samples = decode(join(corpus, `${name}.flac`));
    for (const { speaker, start, end } of readReference(corpus, name).segments) {
      const turn = hear(samples.subarray(start * SAMPLE_RATE, end * SAMPLE_RATE), condition);
      turns.set(speaker, [...(turns.get(speaker) ?? []), turn]);
    }
  }
  return turns;
}
