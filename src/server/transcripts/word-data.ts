// A segment's words are stored as numbers. Their text is the segment's alone, so what a user takes out is really gone.
import { z } from 'zod';
import { MAX_RECORDING_SECONDS } from '../../protocol/limits.ts';
import { retime } from '../../protocol/retime.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { locateWords } from '../../protocol/words.ts';

/** Characters since the word before, and its own; milliseconds since that word, and its own; a 1 if it is doubtful. */
const storedWordsSchema = z.array(
  z.tuple([z.int().min(0), z.int().min(1), z.int(), z.int().min(0), z.literal(1).optional()]),
);
type StoredWord = z.infer<typeof storedWordsSchema>[number];

interface TimedText {
  start: number;
  end: number;
  text: string;
  words?: Word[];
}

function areAllOf(text: string, words: Word[]): boolean {
  const joined = words.map((word) => word.text).join('');
  return joined === text.replace(/\s+/g, '') && words.every((word) => word.text !== '');
}

/** Null for none. Words that are not exactly the text's parts are fitted to it first. */
export function writeWords({ text, words: given, ...span }: TimedText): string | null {
  if (!given?.length) return null;
  const words = areAllOf(text, given) ? given : retime(given, text, span);
  const ranges = locateWords(text, words);
  let [character, millisecond] = [0, 0];
  const stored = words.map((word, index): StoredWord => {
    const { from, to } = ranges[index] ?? { from: 0, to: 0 };
    const start = Math.max(0, Math.round(word.start * 1000));
    const end = Math.max(start, Math.round(word.end * 1000));
    const numbers = [from - character, to - from, start - millisecond, end - start] as const;
    [character, millisecond] = [to, end];
    return word.is_doubtful ? [...numbers, 1] : [...numbers];
  });
  return JSON.stringify(stored);
}

function toWords(text: string, stored: StoredWord[]): Word[] {
  let [character, millisecond] = [0, 0];
  return stored.map(([spaces, length, pause, duration, isDoubtful]) => {
    const [from, start] = [character + spaces, millisecond + pause];
    [character, millisecond] = [from + length, start + duration];
    const word = { start: start / 1000, end: millisecond / 1000, text: text.slice(from, character) };
    return isDoubtful ? { ...word, is_doubtful: true } : word;
  });
}

export function readWords({ text, words }: { text: string; words: string | null }): Word[] | undefined {
  return words === null ? undefined : toWords(text, JSON.parse(words));
}

/** For the stored form as a client has sent it back. Undefined unless it is well formed and fits the text. */
export function readSentWords(text: string, sent: string): Word[] | undefined {
  try {
    const words = toWords(text, storedWordsSchema.parse(JSON.parse(sent)));
    const areTimely = words.every(({ start, end }) => start >= 0 && end <= MAX_RECORDING_SECONDS + 1);
    return areTimely && areAllOf(text, words) ? words : undefined;
  } catch {
    return undefined;
  }
}
