import { readFileSync } from 'node:fs';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { modelPartPath } from '../models/families.ts';
import type { Hypothesis } from '../models/types.ts';
import { release, Session, Tensor, withTensors } from '../onnx/runtime.ts';
import { toTimedText } from '../recognition/alignment.ts';
import { beamSearch } from '../recognition/beam-search.ts';
import { type DecoderSession, Decoding } from '../recognition/decoder.ts';
import type { LanguageSpan, Recogniser, RecognitionContext } from '../recognition/recogniser.ts';
import { readVocabulary } from '../recognition/vocabulary.ts';
import { type Span, toSeconds } from '../signal/frames.ts';
import { promptWriter, repeatsPrompt } from './prompt.ts';
import type { Generation } from './settings.ts';

const WINDOW_SECONDS = 30;
const FRAME_SECONDS = 0.02;
const FRAMES = WINDOW_SECONDS / FRAME_SECONDS;
const MAX_TOKENS = 448;
const UNHEARD = -1e4;

const SEARCH = { width: 1, margin: 2, tokenReward: 0 };
const MAY_BE_NO_SPEECH = 0.2;
/** A hypothesis whose tokens have a greater mean log probability is believed without asking. */
const SURELY_SPEECH = -0.2;

/** Whisper writes something for any sound. The more it doubts that there is speech, the surer it must be of its words. */
function isInvented(likelihood: number, chanceOfNoSpeech: () => number): boolean {
  const noSpeech = likelihood < SURELY_SPEECH ? chanceOfNoSpeech() : 0;
  return noSpeech > MAY_BE_NO_SPEECH && likelihood - noSpeech < -1;
}

/** Keeps the last encoding, since telling the language and decoding the words both need it. */
function cachingEncoder(session: Session): (samples: Float32Array) => Tensor[] {
  let last: { samples: Float32Array; audio: Tensor[] } | undefined;
  return (samples) => {
    const { buffer, byteOffset, length } = last?.samples ?? {};
    if (last && buffer === samples.buffer && byteOffset === samples.byteOffset && length === samples.length)
      return last.audio;
    release(last?.audio ?? []);
    last = undefined;
    const window = new Float32Array(WINDOW_SECONDS * SAMPLE_RATE);
    window.set(samples);
    last = { samples, audio: withTensors([Tensor.ofFloats(window)], (inputs) => session.run(inputs)) };
    return last.audio;
  };
}

/** A row for each span, which hides the rest of the window. */
function maskOf(spans: Span[]): Tensor {
  const mask = new Float32Array(spans.length * FRAMES).fill(UNHEARD);
  for (const [row, { start, end }] of spans.entries()) {
    mask
      .subarray(row * FRAMES, (row + 1) * FRAMES)
      .fill(0, toSeconds(start) / FRAME_SECONDS, toSeconds(end) / FRAME_SECONDS);
  }
  return Tensor.ofFloats(mask, [spans.length, FRAMES]);
}

/** `folder` holds what prepare.ts writes. */
export function loadWhisper(folder: string, threads: number): Recogniser {
  const encode = cachingEncoder(new Session(modelPartPath(folder, 'encoder'), threads));
  const decoder: DecoderSession = new Session(modelPartPath(folder, 'decoder'), threads);
  const vocabulary = readVocabulary(modelPartPath(folder, 'tokens'));
  const writePrompt = promptWriter(modelPartPath(folder, 'tokenizer'));
  const generation: Generation = JSON.parse(readFileSync(modelPartPath(folder, 'generation'), 'utf8'));
  const { decoder_start_token_id: start, eos_token_id: endToken } = generation;
  const languages = new Map(Object.entries(generation.lang_to_id).map(([name, id]) => [name.slice(2, -2), id]));

  function detectLanguages(samples: Float32Array, spans: Span[]): LanguageSpan[] {
    return new Decoding(decoder, encode(samples), maskOf(spans)).use((decoding) => {
      decoding.step({ tokens: spans.map(() => [start]), parents: spans.map(() => 0) });
      return spans.map(({ start: first, end }, row) => {
        const odds = decoding.probabilitiesOf(row, [...languages.values()]);
        const total = odds.reduce((sum, one) => sum + one);
        const byCode = [...languages.keys()].map((code, index): [string, number] => [code, (odds[index] ?? 0) / total]);
        return { start: first, end, odds: new Map(byCode) };
      });
    });
  }

  function chanceOfNoSpeech(samples: Float32Array): number {
    return new Decoding(decoder, encode(samples)).use((decoding) => {
      decoding.step({ tokens: [[start]], parents: [0] });
      // That token comes just before this one in every Whisper, and the authors' settings do not name it.
      return decoding.probabilitiesOf(0, [generation.no_timestamps_token_id - 1])[0] ?? 0;
    });
  }

  function decodeAfter(
    earlier: number[],
    samples: Float32Array,
    { language, isDraft }: RecognitionContext,
  ): Hypothesis {
    const languageToken = languages.get(language ?? 'en');
    if (languageToken === undefined) throw new Error(`It does not know the language ${language}.`);
    const task = [start, languageToken, generation.task_to_id.transcribe, generation.no_timestamps_token_id];
    const prompt = earlier.length > 0 ? [generation.prev_sot_token_id, ...earlier, ...task] : task;
    const search = {
      ...SEARCH,
      ...(isDraft && { width: 1 }),
      prompt,
      endToken,
      maxTokens: MAX_TOKENS - prompt.length,
    };
    const tokens = new Decoding(decoder, encode(samples)).use((decoding) => beamSearch(decoding, search));
    const likelihood = tokens.reduce((sum, { logProbability }) => sum + logProbability, 0) / tokens.length;
    if (isInvented(likelihood, () => chanceOfNoSpeech(samples))) return { text: '', isNoSpeech: true };
    const clock = { frames: Math.floor(samples.length / SAMPLE_RATE / FRAME_SECONDS), secondsEach: FRAME_SECONDS };
    return toTimedText(tokens, endToken, vocabulary, clock);
  }

  return {
    detectLanguages,
    recognise(samples, context) {
      const prompt = writePrompt(context);
      // Given a prompt and no speech, Whisper writes the prompt out again, and is sure of it.
      if (prompt.length === 0 || chanceOfNoSpeech(samples) > MAY_BE_NO_SPEECH) return decodeAfter([], samples, context);
      const hypothesis = decodeAfter(prompt, samples, context);
      return repeatsPrompt(hypothesis.text, context) ? decodeAfter([], samples, context) : hypothesis;
    },
  };
}
