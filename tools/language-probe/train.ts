// Trains the check that notices other languages: `npx tsx tools/language-probe/train.ts CORPUS && npm run build`.
// It is a logistic regression on the built-in encoder's output. See docs/developing/speech.md.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/package-files.ts';
import { SAMPLE_RATE } from '../../src/protocol/limits.ts';
import { BUILT_IN_MODEL_FILES } from '../../src/speech/models/built-in-files.ts';
import { applyProbe, describeAudio, type Probe } from '../../src/speech/moonshine/language-probe.ts';
import { Session, Tensor, withTensors } from '../../src/speech/onnx/runtime.ts';
import { normalise } from '../../src/speech/signal/loudness.ts';
import { CONDITIONS, mix } from '../accuracy/conditions.ts';
import { corpusArgument } from '../accuracy/corpus.ts';
import { ffmpeg } from '../fixtures/ffmpeg.ts';
import { seededRandom } from '../random.ts';

const STEPS = 600;
const RATE = 0.05;
const DECAY = 0.02;
/** Meetings, since all the other English is read aloud. The rest of AMI is left for measuring. */
const MEETINGS = ['ami-trn03', 'ami-trn05', 'ami-trn06', 'ami-trn09'];

interface Example {
  features: Float32Array;
  isForeign: boolean;
}

const corpus = corpusArgument();
const random = seededRandom(2_468_013);
const encoder = new Session(BUILT_IN_MODEL_FILES.encoder);

function read(...path: string[]): Float32Array {
  const bytes = ffmpeg(['-i', join(corpus, ...path), '-f', 'f32le', '-ar', String(SAMPLE_RATE), '-ac', '1'], '-');
  return new Float32Array(new Uint8Array(bytes).buffer);
}

function readAll(folder: string): Float32Array[] {
  return readdirSync(join(corpus, folder))
    .sort()
    .map((file) => read(folder, file));
}

function anyOf<Item>(items: Item[]): Item {
  return items[Math.floor(random(0, items.length))] as Item;
}

/** It is repeated if it is too short. */
function crop(samples: Float32Array, length: number): Float32Array {
  const start = Math.floor(random(0, Math.max(0, samples.length - length)));
  return Float32Array.from({ length }, (_, i) => samples[(start + i) % samples.length] ?? 0);
}

const [english, foreign, sounds] = [readAll('voices'), readAll('voices-world'), readAll('sounds')];

/** Noise and crosstalk confuse the encoder too, so both kinds of speech get them. English gets more, to err on its side. */
function spoil(samples: Float32Array, isForeign: boolean): Float32Array {
  const hiss = (): Float32Array => samples.map(() => random(-1, 1));
  const other = anyOf([null, null, hiss, anyOf(sounds), anyOf(isForeign ? foreign : english)]);
  const heard = anyOf(Object.values(CONDITIONS))(samples, random);
  if (!other) return heard;
  return mix(
    heard,
    typeof other === 'function' ? other() : crop(other, samples.length),
    random(isForeign ? 8 : -3, 20),
  );
}

function examplesOf(clips: Float32Array[], times: number, isForeign: boolean): Example[] {
  return clips.flatMap((clip) =>
    Array.from({ length: times }, () => {
      const samples = normalise(spoil(crop(clip, Math.floor(random(2.5, 5) * SAMPLE_RATE)), isForeign));
      const outputs = withTensors([Tensor.ofFloats(samples)], (inputs) => encoder.run(inputs));
      return { features: withTensors(outputs, ([first]) => describeAudio(outputs.at(-1) ?? first)), isForeign };
    }),
  );
}

/** Gradient descent with momentum, on features that are scaled to a mean of 0 and a spread of 1. */
function regress(examples: Example[]): Probe {
  const meanOf = (value: (features: Float32Array) => number): number =>
    examples.reduce((sum, { features }) => sum + value(features), 0) / examples.length;
  const means = Array.from(examples[0]?.features ?? [], (_, i) => meanOf((features) => features[i] ?? 0));
  const spreads = means.map((mean, i) => Math.sqrt(meanOf((features) => ((features[i] ?? 0) - mean) ** 2)));
  const scaled = examples.map(({ features, isForeign }) => ({
    // The last one stands for the bias.
    features: Float32Array.of(...features.map((value, i) => (value - (means[i] ?? 0)) / (spreads[i] ?? 1)), 1),
    isForeign,
  }));
  let weights = [...means, 0].fill(0);
  let velocity = [...weights];
  for (let step = 0; step < STEPS; step++) {
    const slope = weights.map((weight) => DECAY * weight);
    for (const { features, isForeign } of scaled) {
      const error = 1 / (1 + Math.exp(-applyProbe({ weights, bias: 0 }, features))) - Number(isForeign);
      for (let i = 0; i < slope.length; i++) slope[i] = (slope[i] ?? 0) + (error * (features[i] ?? 0)) / scaled.length;
    }
    velocity = velocity.map((own, i) => 0.9 * own - RATE * (slope[i] ?? 0));
    weights = weights.map((weight, i) => weight + (velocity[i] ?? 0));
  }
  const unscaled = spreads.map((spread, i) => Number(((weights[i] ?? 0) / spread).toPrecision(5)));
  return {
    weights: unscaled,
    bias: (weights.at(-1) ?? 0) - applyProbe({ weights: unscaled, bias: 0 }, Float32Array.from(means)),
  };
}

const probe = regress([
  ...examplesOf(foreign, 3, true),
  // Played backwards, the English readers are foreign too. That keeps their microphones from being the clue.
  ...examplesOf(
    english.map((clip) => clip.toReversed()),
    2,
    true,
  ),
  ...examplesOf(english, 13, false),
  ...examplesOf(
    MEETINGS.map((name) => read(`${name}.flac`)),
    100,
    false,
  ),
  ...examplesOf(sounds, 50, false),
]);
writeFileSync(packagePath('assets', 'language-probe.json'), `${JSON.stringify(probe)}\n`);
