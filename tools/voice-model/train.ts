// Trains assets/voice-model.onnx: `npx tsx tools/voice-model/train.ts CORPUS`. See docs/speakers.md.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../src/package-files.ts';
import { FRAME_SAMPLES, samplesIn } from '../../src/speech/signal/frames.ts';
import { findPhrases } from '../../src/speech/worker/phrases.ts';
import { loadExtractor, type VoiceEmbedder } from '../../src/speech/worker/voice-embedder.ts';
import { corpusArgument } from '../accuracy/corpus.ts';
import { type Clip, readClips, withSamples } from './clips.ts';
import { trainCodebook } from './codebook.ts';
import { CONDITIONS } from './conditions.ts';
import { changeSpeed, varyDelivery } from './delivery.ts';
import { type Codebooks, describeFrames, describePhrase, PITCH_BANDS, SOUND_VALUES } from './features.ts';
import { GraphBuilder } from './graph.ts';
import { trainProjection } from './projection.ts';
import { seededRandom } from './random.ts';

const EMBEDDING_SIZE = 48;
/** Played at another speed, a speaker serves as another person. */
const SPEEDS = [0.9, 1, 1.1];
const SOUND_KINDS = 16;
const PITCH_KINDS = 48;
/** The codebooks learn from one excerpt of each clip: this many of the pipeline's frames, or of sherpa's 10 ms ones. */
const EXCERPT = { frames: 50, filterbankFrames: 160 };

const random = seededRandom(20_240_229);
const conditions = Object.values(CONDITIONS);

/** Features come from sherpa-onnx running the unfinished graph, so training sees just what the product will. */
function load(model: Uint8Array): VoiceEmbedder {
  const folder = mkdtempSync(join(tmpdir(), 'subrosa-voice-'));
  try {
    writeFileSync(join(folder, 'model.onnx'), model);
    return loadExtractor(join(folder, 'model.onnx'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function trainCodebooks(clips: Clip[]): Codebooks {
  const graph = new GraphBuilder();
  const { sound, pitch } = describeFrames(graph);
  const width = SOUND_VALUES + PITCH_BANDS;
  const describe = load(
    graph.toModel(graph.op('Concat', [sound, pitch], { axis: 2 }), EXCERPT.filterbankFrames * width),
  );
  const rows = clips.flatMap(({ samples, activity }, index) => {
    const start = activity.speech.indexOf(1);
    const excerpt = samplesIn(samples, { start, end: start + EXCERPT.frames });
    if (excerpt.length < EXCERPT.frames * FRAME_SAMPLES) return [];
    const values = describe(conditions[index % conditions.length]?.(excerpt, random) ?? excerpt);
    return Array.from({ length: EXCERPT.filterbankFrames }, (_, i) => [...values.subarray(i * width, (i + 1) * width)]);
  });
  return {
    sounds: trainCodebook(
      rows.map((row) => row.slice(0, SOUND_VALUES)),
      SOUND_KINDS,
      random,
    ),
    pitches: trainCodebook(
      rows.map((row) => row.slice(SOUND_VALUES)),
      PITCH_KINDS,
      random,
    ),
  };
}

const clips = readClips(corpusArgument(), 'training');
const graph = new GraphBuilder();
const { row, size } = describePhrase(graph, trainCodebooks(clips));
const describe = load(graph.toModel(row, size));
const describeVaried: VoiceEmbedder = (phrase) => describe(varyDelivery(phrase, random));
const speakers = clips.flatMap((clip) =>
  SPEEDS.map((speed) => {
    const { samples, activity } = withSamples(clip, changeSpeed(clip.samples, speed));
    return conditions.map((condition) =>
      findPhrases(condition(samples, random), activity, describeVaried).map(({ voice }) => voice),
    );
  }),
);
const { mean, projection } = trainProjection(speakers, EMBEDDING_SIZE);
const embedding = graph.op('MatMul', [graph.op('Sub', [row, mean]), projection]);
writeFileSync(packagePath('assets', 'voice-model.onnx'), graph.toModel(embedding, EMBEDDING_SIZE));
console.log(`Trained on ${speakers.flat(2).length} phrases by ${speakers.length} speakers.`);
