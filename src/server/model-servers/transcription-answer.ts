// What a transcription service answers. Only its text is required: any other part that is malformed is left out.
import { z } from 'zod';
import { toOneLine } from '../../protocol/text.ts';
import { joinTexts } from '../../protocol/words.ts';
import type { Hypothesis } from '../../speech/index.ts';
import { type Token, timeWords } from './word-times.ts';

const MAX_CHARACTERS = 10_000;

const time = z.number().catch(Number.NaN);
const figure = z.number().optional().catch(undefined);

const wordSchema = z
  .object({ word: z.string(), start: time, end: time, probability: figure, t_dtw: figure })
  .transform(({ word, ...rest }) => ({ text: word, ...rest }));

const segmentSchema = z.object({
  text: z.string(),
  start: time,
  end: time,
  no_speech_prob: figure,
  avg_logprob: figure,
  words: z.array(wordSchema).catch([]),
});
type Segment = z.infer<typeof segmentSchema>;

function isShort(tokens: Token[]): boolean {
  return tokens.reduce((sum, { text }) => sum + Math.max(1, text.length), 0) <= MAX_CHARACTERS;
}

export const answerSchema = z.object({
  text: z.string().max(MAX_CHARACTERS),
  language: z.string().catch(''),
  words: z.array(wordSchema).refine(isShort).catch([]),
  segments: z
    .array(segmentSchema)
    .refine((segments) => isShort(segments) && isShort(segments.flatMap(({ words }) => words)))
    .catch([]),
});
export type Answer = z.infer<typeof answerSchema>;

/** No other service gives its tokens this field. */
export function isFromWhisperCpp({ segments }: Answer): boolean {
  return segments.some(({ words }) => words.some(({ t_dtw }) => t_dtw !== undefined));
}

/** By Whisper's own rule, or by what it writes for silence under whisper.cpp. */
function isSilence({ text, no_speech_prob = 0, avg_logprob = 0 }: Segment): boolean {
  return (no_speech_prob > 0.6 && avg_logprob < -1) || text.trim() === '[BLANK_AUDIO]';
}

function textOf({ text, segments }: Answer, spoken: Segment[]): string {
  // whisper.cpp ends a line after each segment, even in the middle of a word.
  const isInLines = text === segments.map((segment) => `${segment.text}\n`).join('');
  if (isInLines) return spoken.map((segment) => segment.text).join('');
  return spoken.length === segments.length ? text : joinTexts(spoken.map((segment) => segment.text.trim()));
}

/** Without times for words, those of segments still put each word in the right sentence. */
export function hypothesisOf(answer: Answer, seconds: number): Hypothesis {
  const silent = answer.segments.filter(isSilence);
  const spoken = answer.segments.filter((segment) => !isSilence(segment));
  const text = toOneLine(textOf(answer, spoken));
  const isSpoken = (word: Token): boolean => !silent.some(({ start, end }) => word.start >= start && word.start < end);
  for (const tokens of [spoken.flatMap(({ words }) => words), answer.words.filter(isSpoken), spoken]) {
    const words = timeWords(text, tokens, seconds);
    if (words) return { text, words };
  }
  return { text };
}
