import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { BUILT_IN_MODEL_FILES } from '../models/built-in-files.ts';
import type { VoiceModel } from '../models/types.ts';
import { Session, Tensor, withTensors } from '../onnx/runtime.ts';
import { BANDS, filterbanks } from '../signal/filterbanks.ts';
import { normalise } from '../signal/loudness.ts';
import { isCamPlusPlus } from '../speakers/thresholds.ts';
import { toStoredPrecision } from '../speakers/voice.ts';

export type VoiceEmbedder = (samples: Float32Array) => Float32Array;

/** CAM++ averages over 2 s at a time, and this ONNX Runtime gets the average of a shorter rest wrong. */
const CAM_PLUS_PLUS_SAMPLES = 2 * SAMPLE_RATE;

function repeatedToFill(samples: Float32Array, unit: number): Float32Array {
  const filled = new Float32Array(Math.max(1, Math.round(samples.length / unit)) * unit);
  for (let start = 0; start < filled.length; start += samples.length) {
    filled.set(samples.subarray(0, filled.length - start), start);
  }
  return filled;
}

function loadBuiltIn(): VoiceEmbedder {
  const session = new Session(BUILT_IN_MODEL_FILES.voice);
  return (samples) => {
    const rows = filterbanks(samples);
    const input = Tensor.ofFloats(rows, [1, rows.length / BANDS, BANDS]);
    const outputs = withTensors([input], (inputs) => session.run(inputs));
    return withTensors(outputs, ([embedding]) => embedding.floats().slice());
  };
}

/** Gives embeddings of length 1: a voice is a direction, and a shout or a laugh should not outweigh plain speech. */
export async function loadVoiceEmbedder({ id, path }: VoiceModel, threads = 1): Promise<VoiceEmbedder> {
  const embed =
    path === BUILT_IN_MODEL_FILES.voice
      ? loadBuiltIn()
      : (await import('../sherpa/voice-embedder.ts')).loadSherpaVoices(path, threads);
  return (speech) => {
    const embedding = embed(normalise(isCamPlusPlus(id) ? repeatedToFill(speech, CAM_PLUS_PLUS_SAMPLES) : speech));
    const length = Math.hypot(...embedding);
    return embedding.map((value) => toStoredPrecision(value / length));
  };
}
