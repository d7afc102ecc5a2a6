// What a correction makes of words' times. The page works this out too, to split at a word and to mark doubts.
import { retime } from './retime.ts';
import type { Word } from './transcripts.ts';

type Times = Pick<Word, 'start' | 'end'>;

/** Like `retime`, but a word that was changed at all, if only in its case, is no longer doubtful. */
export function correctWords(earlier: Word[], text: string, span: Times): Word[] {
  const doubted = new Set(earlier.filter(({ is_doubtful }) => is_doubtful).map((word) => `${word.start} ${word.text}`));
  return retime(earlier, text, span).map(({ is_doubtful, ...word }) =>
    is_doubtful && doubted.has(`${word.start} ${word.text}`) ? { ...word, is_doubtful } : word,
  );
}

/** From the earliest start to the latest end. */
export function spanOf(parts: Times[]): Times {
  return {
    start: parts.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: parts.reduce((last, { end }) => Math.max(last, end), 0),
  };
}
