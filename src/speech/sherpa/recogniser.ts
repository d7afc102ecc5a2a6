// The models that come as sherpa-onnx's own files.
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { splitWords } from '../../protocol/words.ts';
import { type SherpaFamily, sherpaConfig } from '../models/families.ts';
import type { Recogniser } from '../recognition/recogniser.ts';
import { normalise } from '../signal/loudness.ts';
import { RUNTIME, type SherpaResult, sherpa } from './runtime.ts';

/** Unless told, its Whisper stops at 6, which cuts Arabic, Greek and Hindi short. */
const MAX_TOKENS_A_SECOND = 30;
/** For a transducer that gives only starts. */
const USUAL_TOKEN_SECONDS = 0.24;

/** A transducer gives the time of each token, and Whisper and Moonshine give none. */
export function wordsOf({ text, tokens = [], timestamps = [], durations = [] }: SherpaResult): Word[] | undefined {
  if (tokens.length === 0 || timestamps.length !== tokens.length) return undefined;
  const tokenTexts = tokens.map((token) => token.replaceAll('▁', ' '));
  const joined = tokenTexts.join('');
  if (joined.trim() !== text.trim()) return undefined;
  const tokenAt = tokenTexts.flatMap((tokenText, index) => Array<number>(tokenText.length).fill(index));
  return splitWords(joined).map(({ from, to }) => {
    const [first = 0, last = 0] = [tokenAt[from], tokenAt[to - 1]];
    const end = (timestamps[last] ?? 0) + (durations[last] || USUAL_TOKEN_SECONDS);
    return {
      start: timestamps[first] ?? 0,
      end: Math.min(end, timestamps[last + 1] ?? end),
      text: joined.slice(from, to),
    };
  });
}

export function loadSherpaRecogniser(family: SherpaFamily, folder: string, threads: number): Recogniser {
  const configFor = (language: string | null): object => {
    const config = sherpaConfig(family, folder, language);
    return { ...config, modelConfig: { ...RUNTIME, numThreads: threads, ...config.modelConfig } };
  };
  const recogniser = new sherpa.OfflineRecognizer(configFor(null));
  return {
    recognise(samples, { language }) {
      const stream = recogniser.createStream();
      if (family === 'whisper') {
        recogniser.setConfig(configFor(language));
        stream.setOption('max_tokens_per_second', String(MAX_TOKENS_A_SECOND));
      }
      stream.acceptWaveform({ samples: normalise(samples), sampleRate: SAMPLE_RATE });
      recogniser.decode(stream);
      const result = recogniser.getResult(stream);
      return { text: result.text, words: wordsOf(result), language: /[a-z]{2,3}/.exec(result.lang ?? '')?.[0] };
    },
  };
}
