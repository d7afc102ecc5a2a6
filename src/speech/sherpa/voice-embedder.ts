import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { RUNTIME, sherpa } from './runtime.ts';

/** sherpa-onnx reads from a model's file how its input must be prepared. */
export function loadSherpaVoices(path: string, numThreads: number): (samples: Float32Array) => Float32Array {
  const extractor = new sherpa.SpeakerEmbeddingExtractor({ ...RUNTIME, numThreads, model: path });
  return (samples) => {
    const stream = extractor.createStream();
    stream.acceptWaveform({ samples, sampleRate: SAMPLE_RATE });
    stream.inputFinished();
    return extractor.compute(stream, false);
  };
}
