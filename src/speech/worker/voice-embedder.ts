import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { VoiceModel } from '../models/types.ts';
import { normalise } from '../signal/loudness.ts';
import { toStoredPrecision } from '../speakers/stored-phrases.ts';
import { isCamPlusPlus } from '../speakers/thresholds.ts';
import { RUNTIME, sherpa } from './sherpa.ts';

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

/** Gives embeddings of length 1: a voice is a direction, and a shout or a laugh should not outweigh plain speech. */
export function loadVoiceEmbedder({ id, path }: VoiceModel, numThreads = 1): VoiceEmbedder {
  const extractor = new sherpa.SpeakerEmbeddingExtractor({ ...RUNTIME, numThreads, model: path });
  return (speech) => {
    const samples = normalise(isCamPlusPlus(id) ? repeatedToFill(speech, CAM_PLUS_PLUS_SAMPLES) : speech);
    const stream = extractor.createStream();
    stream.acceptWaveform({ samples, sampleRate: SAMPLE_RATE });
    stream.inputFinished();
    const embedding = extractor.compute(stream, false);
    const length = Math.hypot(...embedding);
    return embedding.map((value) => toStoredPrecision(value / length));
  };
}
