// Services time words without punctuation, parts of words, or whole sentences. Matching letters serves for them all.
import { diffArrays } from 'diff';
import { retime } from '../../protocol/retime.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { splitWords } from '../../protocol/words.ts';

/** A stretch of text, as a service timed it. A time that is missing is NaN. */
export interface Token {
  text: string;
  start: number;
  end: number;
  probability?: number;
}

const MIN_CONFIDENCE = 0.5;
/** A time that is further out of bounds or out of order than this, in seconds, is not believed at all. */
const SLACK = 0.5;
/** Of letters. It bounds the time that matching takes. */
const MAX_DIFFERENCES = 300;

function lettersOf(text: string): string[] {
  const folded = text.normalize('NFD').toLowerCase();
  return folded.match(/[\p{L}\p{M}\p{N}]/gu) ?? [];
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** The tokens that can be believed, in order, apart, and within the audio. */
function believable(tokens: Token[], seconds: number): Token[] {
  const kept = tokens
    .filter(({ start, end }) => start >= -SLACK && start <= seconds + SLACK && end > 0)
    .filter(({ start }, i, all) => start <= (all[i + 1]?.start ?? start) + SLACK);
  let reached = 0;
  return kept.map((token, i) => {
    const start = clamp(token.start, reached, seconds);
    reached = clamp(Math.min(token.end, kept[i + 1]?.start ?? seconds), start, seconds);
    return { ...token, start, end: reached };
  });
}

function splitIntoLetters({ text, start, end, probability }: Token): Token[] {
  const letters = lettersOf(text);
  const timeAt = (passed: number): number =>
    Math.round(1000 * (start + ((end - start) * passed) / letters.length)) / 1000;
  return letters.map((letter, i) => ({ text: letter, start: timeAt(i), end: timeAt(i + 1), probability }));
}

/** For each of `letters`, the timed letter that it is, if any. */
function match(letters: string[], timed: Token[]): (Token | undefined)[] {
  const heard = timed.map(({ text }) => text);
  let next = 0;
  const changes = diffArrays(heard, letters, { maxEditLength: MAX_DIFFERENCES }) ?? [];
  return changes.flatMap(({ added, removed, value }) => {
    if (added) return value.map(() => undefined);
    next += value.length;
    return removed ? [] : timed.slice(next - value.length, next);
  });
}

/** The words of `text`, in audio that is `seconds` long. Undefined unless the tokens account for most of it. */
export function timeWords(text: string, tokens: Token[], seconds: number): Word[] | undefined {
  const texts = splitWords(text).map(({ from, to }) => text.slice(from, to));
  const letters = texts.flatMap(lettersOf);
  const matched = match(letters, believable(tokens, seconds).flatMap(splitIntoLetters));
  if (matched.filter(Boolean).length <= letters.length / 2) return undefined;

  const known = texts.flatMap((word): Word[] => {
    const own = matched.splice(0, lettersOf(word).length).filter((letter) => letter !== undefined);
    const [first, last] = [own[0], own.at(-1)];
    if (!first || !last) return [];
    const isDoubtful = own.some(({ probability = 1 }) => probability < MIN_CONFIDENCE);
    return [{ start: first.start, end: last.end, text: word, ...(isDoubtful && { is_doubtful: true }) }];
  });
  return retime(known, text, { start: 0, end: seconds });
}
