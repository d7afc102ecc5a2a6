import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { LocalRecogniser, Reading } from '../models/types.ts';
import { normalise } from '../signal/loudness.ts';
import { RUNTIME, sherpa } from './sherpa.ts';

export type Recogniser = (samples: Float32Array) => Reading;

const SILENCE_SAMPLES = SAMPLE_RATE / 4;

function inSilence(samples: Float32Array): Float32Array {
  const padded = new Float32Array(samples.length + 2 * SILENCE_SAMPLES);
  padded.set(samples, SILENCE_SAMPLES);
  return padded;
}

export function loadRecogniser(config: LocalRecogniser['config']): Recogniser {
  const recogniser = new sherpa.OfflineRecognizer({ ...config, modelConfig: { ...RUNTIME, ...config.modelConfig } });
  const read: Recogniser = (samples) => {
    const stream = recogniser.createStream();
    stream.acceptWaveform({ samples, sampleRate: SAMPLE_RATE });
    recogniser.decode(stream);
    const { text, lang } = recogniser.getResult(stream);
    return { text, language: /[a-z]{2,3}/.exec(lang ?? '')?.[0] };
  };
  return (samples) => {
    const levelled = normalise(samples);
    const reading = read(levelled);
    // Speech that begins or ends abruptly is sometimes taken for none.
    return reading.text.trim() ? reading : read(inSilence(levelled));
  };
}
