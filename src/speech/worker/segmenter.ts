import { Session, Tensor, withTensors } from '../onnx/runtime.ts';
import { FRAME_SAMPLES, samplesIn, toFrames } from '../signal/frames.ts';
import { normalise } from '../signal/loudness.ts';
import { joinWindows, type Talkers, type Window } from '../speakers/talkers.ts';

export type Segmenter = (samples: Float32Array) => Talkers;

// The shape of pyannote's segmentation-3.0, which hears up to three people in 10 s, and two at once.
const WINDOW = toFrames(10);
const STEP_SAMPLES = 270;
const REACH_SAMPLES = 991;
const MIN_SAMPLES = 16_000;
const TALKERS_BY_CLASS = [[], [0], [1], [2], [0, 1], [0, 2], [1, 2]];
/** A long region is heard in windows that share at least half of their length. */
const MAX_STEP_FRAMES = WINDOW / 2;

function windowStarts(frames: number): number[] {
  const spare = Math.max(0, frames - WINDOW);
  const steps = Math.ceil(spare / MAX_STEP_FRAMES);
  return Array.from({ length: steps + 1 }, (_, step) => Math.round((step * spare) / Math.max(1, steps)));
}

/** Finds who talks in each frame of a region. It knows them apart only within that region. */
export function loadSegmenter(path: string): Segmenter {
  const session = new Session(path);

  function score(samples: Float32Array): { values: Float32Array; shape: number[] } {
    const outputs = withTensors([Tensor.ofFloats(samples, [1, 1, samples.length])], (inputs) => session.run(inputs));
    return withTensors(outputs, ([scores]) =>
      scores.holdsFloats ? { values: scores.floats().slice(), shape: scores.shape } : { values: samples, shape: [] },
    );
  }

  function hear(samples: Float32Array): Talkers {
    const padded = new Float32Array(Math.max(samples.length, MIN_SAMPLES));
    padded.set(normalise(samples));
    const { values, shape } = score(padded);
    const [, steps = 0, classes] = shape;
    if (classes !== TALKERS_BY_CLASS.length) throw new Error('The segmentation model is not of pyannote’s kind.');
    return Array.from({ length: samples.length / FRAME_SAMPLES }, (_, frame) => {
      const nearest = Math.round(((frame + 0.5) * FRAME_SAMPLES - REACH_SAMPLES / 2) / STEP_SAMPLES);
      const step = Math.max(0, Math.min(steps - 1, nearest));
      const scores = values.subarray(step * classes, (step + 1) * classes);
      return TALKERS_BY_CLASS[scores.indexOf(Math.max(...scores))] ?? [];
    });
  }

  return (samples) =>
    joinWindows(
      windowStarts(samples.length / FRAME_SAMPLES).map(
        (start): Window => ({ start, talkers: hear(samplesIn(samples, { start, end: start + WINDOW })) }),
      ),
    );
}
