// The built-in model, in the graphs that tools/models makes.
import { readFileSync } from 'node:fs';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { BUILT_IN_MODEL_FILES } from '../models/built-in-files.ts';
import type { Hypothesis } from '../models/types.ts';
import { Session, Tensor, withTensors } from '../onnx/runtime.ts';
import { toTimedText } from '../recognition/alignment.ts';
import { beamSearch } from '../recognition/beam-search.ts';
import { type DecoderSession, Decoding, type Token } from '../recognition/decoder.ts';
import { biasOf } from '../recognition/hints.ts';
import type { Recogniser, RecognitionContext } from '../recognition/recogniser.ts';
import { readVocabulary } from '../recognition/vocabulary.ts';
import { moveWords } from '../recognition/words.ts';
import { normalise } from '../signal/loudness.ts';
import { applyProbe, describeAudio, type Probe } from './language-probe.ts';

const FRAME_SECONDS = 0.024;
/** Twice the fastest speech. */
const MAX_TOKENS_A_SECOND = 14;
const SEARCH = { prompt: [1], endToken: 2, width: 4, margin: 2, tokenReward: 0.5 };
const SILENCE_SECONDS = 0.25;
/** Its convolutions take no less. */
const MIN_SAMPLES = SAMPLE_RATE / 10;

function inSilence(samples: Float32Array): Float32Array {
  const padded = new Float32Array(samples.length + 2 * SILENCE_SECONDS * SAMPLE_RATE);
  padded.set(samples, SILENCE_SECONDS * SAMPLE_RATE);
  return padded;
}

export function loadMoonshine(): Recogniser {
  const encoder = new Session(BUILT_IN_MODEL_FILES.encoder);
  const decoder: DecoderSession = new Session(BUILT_IN_MODEL_FILES.decoder);
  const probe: Probe = JSON.parse(readFileSync(BUILT_IN_MODEL_FILES.languageProbe, 'utf8'));
  const vocabulary = readVocabulary(BUILT_IN_MODEL_FILES.tokens);
  const textOf = (tokens: Token[]): string =>
    tokens.map(({ id }) => (id === SEARCH.endToken ? '.' : vocabulary(id))).join('');

  function decodeOnce(samples: Float32Array, { hints, isDraft }: RecognitionContext): Hypothesis {
    const biasOfText = hints.length > 0 && !isDraft ? biasOf(hints) : undefined;
    const search = {
      ...SEARCH,
      ...(isDraft && { width: 1 }),
      maxTokens: (MAX_TOKENS_A_SECOND * samples.length) / SAMPLE_RATE,
      bias: biasOfText && ((tokens: Token[]) => biasOfText(textOf(tokens))),
    };
    return withTensors(
      withTensors([Tensor.ofFloats(samples)], (inputs) => encoder.run(inputs)),
      (encoded) => {
        const tokens = new Decoding(decoder, encoded.slice(0, -1)).use((decoding) => beamSearch(decoding, search));
        const clock = { frames: encoded[0].shape.at(-1) ?? 0, secondsEach: FRAME_SECONDS };
        const nonEnglishLogOdds = applyProbe(probe, describeAudio(encoded.at(-1) ?? encoded[0]));
        return { ...toTimedText(tokens, SEARCH.endToken, vocabulary, clock), nonEnglishLogOdds };
      },
    );
  }

  return {
    recognise(samples, context) {
      const levelled = normalise(samples);
      const hypothesis = samples.length < MIN_SAMPLES ? undefined : decodeOnce(levelled, context);
      if (hypothesis?.text) return hypothesis;
      // Speech that begins or ends abruptly is sometimes taken for none.
      const again = decodeOnce(inSilence(levelled), context);
      return { ...again, words: moveWords(again.words ?? [], (seconds) => seconds - SILENCE_SECONDS) };
    },
  };
}
