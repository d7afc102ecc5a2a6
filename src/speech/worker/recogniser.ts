import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { LocalRecogniser, Reading } from '../models/types.ts';
import { normalise } from '../signal/loudness.ts';
import { RUNTIME, sherpa } from './sherpa.ts';

export type Recogniser = (samples: Float32Array) => Reading;

export function loadRecogniser(config: LocalRecogniser['config']): Recogniser {
  const recogniser = new sherpa.OfflineRecognizer({ ...config, modelConfig: { ...RUNTIME, ...config.modelConfig } });
  return (samples) => {
    const stream = recogniser.createStream();
    stream.acceptWaveform({ samples: normalise(samples), sampleRate: SAMPLE_RATE });
    recogniser.decode(stream);
    const { text, lang } = recogniser.getResult(stream);
    return { text, language: /[a-z]{2,3}/.exec(lang ?? '')?.[0] };
  };
}
