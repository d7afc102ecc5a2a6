import { spreadWords } from '../../protocol/retime.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { toNearestMillisecond, UNSPACED_LETTER } from '../../protocol/words.ts';
import { withoutSpaces } from './markup.ts';
import type { Span, Token } from './types.ts';

/** A word whose end the file does not give lasts until the next, but not through a pause. */
const MAX_WORD_SECONDS = 2;

function partsOf(text: string): string[] {
  return text.split(' ').filter(Boolean);
}

/** Gives every part of the tokens both times, within the span. Those that have none share the gap in which they are. */
function timeAll(tokens: Token[], span: Span): Word[] {
  const within = (seconds: number): number => toNearestMillisecond(Math.min(span.end, Math.max(span.start, seconds)));
  const words: Word[] = [];
  let untimed: string[] = [];
  function fillUpTo(end: number): void {
    const start = Math.min(end, words.at(-1)?.end ?? span.start);
    words.push(...spreadWords(untimed, { start, end }));
    untimed = [];
  }
  for (const [index, token] of tokens.entries()) {
    const parts = partsOf(token.text);
    if (token.start === undefined) {
      untimed.push(...parts);
      continue;
    }
    const start = within(token.start);
    const untilNext = Math.min(tokens[index + 1]?.start ?? span.end, start + MAX_WORD_SECONDS * parts.length);
    const end = Math.max(start, within(token.end ?? untilNext));
    fillUpTo(start);
    words.push(...spreadWords(parts, { start, end }).map((word) => (token.is_doubtful ? doubtful(word) : word)));
  }
  fillUpTo(span.end);
  return words;
}

function doubtful(word: Word): Word {
  return { ...word, is_doubtful: true };
}

/** Cuts a text into words. `owners` has the timed part that each of its characters, but for spaces, came from. */
function cutInto(text: string, owners: Word[]): Word[] {
  const words: Word[] = [];
  let position = 0;
  for (const run of partsOf(text)) {
    const isUnspaced = UNSPACED_LETTER.test(run);
    for (let at = 0; at < run.length; at++, position++) {
      const [owner, last, character] = [owners[position], words.at(-1), run.charAt(at)];
      if (!owner) break;
      const opensWord = isUnspaced && owner !== owners[position - 1] && /[\p{L}\p{N}]/u.test(owner.text);
      if (!last || at === 0 || opensWord) {
        words.push({ ...owner, text: character });
      } else {
        last.text += character;
        last.end = Math.max(last.end, owner.end);
      }
    }
  }
  return words;
}

/** The words of a plain text, from tokens that end with it. They may begin with a speaker's label. */
export function wordsOf(text: string, tokens: Token[], span: Span): Word[] | undefined {
  if (text === '' || tokens.every(({ start }) => start === undefined)) return undefined;
  const parts = timeAll(tokens, span);
  const [spelt, wanted] = [parts.map((part) => part.text).join(''), withoutSpaces(text)];
  if (spelt.endsWith(wanted)) {
    const owners = parts.flatMap((part) => Array<Word>(part.text.length).fill(part));
    return cutInto(text, owners.slice(-wanted.length));
  }
  // The words may lack the text's punctuation, or a correction that was made to it.
  const texts = partsOf(text);
  return texts.length === parts.length ? parts.map((part, at) => ({ ...part, text: texts[at] ?? '' })) : undefined;
}
