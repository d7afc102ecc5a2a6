import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { normalise } from '../signal/loudness.ts';
import { RUNTIME, sherpa } from './sherpa.ts';

export type VoiceEmbedder = (samples: Float32Array) => Float32Array;

/** Gives embeddings of length 1: a voice is a direction, and a shout or a laugh should not outweigh plain speech. */
export function loadVoiceEmbedder(model: string): VoiceEmbedder {
  const extract = loadExtractor(model);
  return (samples) => {
    const embedding = extract(samples);
    const length = Math.hypot(...embedding);
    return embedding.map((value) => value / length);
  };
}

export function loadExtractor(model: string): VoiceEmbedder {
  const extractor = new sherpa.SpeakerEmbeddingExtractor({ ...RUNTIME, model });
  return (samples) => {
    const stream = extractor.createStream();
    stream.acceptWaveform({ samples: normalise(samples), sampleRate: SAMPLE_RATE });
    stream.inputFinished();
    return extractor.compute(stream, false);
  };
}
