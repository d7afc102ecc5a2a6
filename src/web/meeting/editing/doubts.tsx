import type { ReactNode } from 'react';
import type { Word } from '../../../protocol/transcripts.ts';
import { locateWords, type TextRange } from '../../../protocol/words.ts';
import styles from './doubts.module.css';

export function findDoubts(text: string, words: Word[] = []): TextRange[] {
  return locateWords(text, words).filter((_, index) => words[index]?.is_doubtful);
}

/** A part of a text, in which the doubtful words are underlined. */
export function withDoubts(text: string, doubts: TextRange[], part: TextRange): ReactNode[] {
  const nodes: ReactNode[] = [];
  let reached = part.from;
  for (const doubt of doubts) {
    const [from, to] = [Math.max(doubt.from, part.from), Math.min(doubt.to, part.to)];
    if (from >= to) continue;
    nodes.push(
      text.slice(reached, from),
      <span key={from} className={styles.doubt} title="The model was unsure of this word">
        {text.slice(from, to)}
      </span>,
    );
    reached = to;
  }
  return [...nodes, text.slice(reached, part.to)];
}
