import type { ReactNode } from 'react';
import type { TextRange } from '../../../protocol/words.ts';
import { withDoubts } from '../editing/doubts.tsx';

interface MarkedTextProps {
  text: string;
  pattern: RegExp | undefined;
  /** Where the match that the user is at starts, if it is in this text. */
  chosenAt: number | undefined;
  doubts: TextRange[];
}

export function MarkedText({ text, pattern, chosenAt, doubts }: MarkedTextProps): ReactNode {
  const show = (from: number, to: number): ReactNode => withDoubts(text, doubts, { from, to });
  const parts: ReactNode[] = [];
  let end = 0;
  for (const { 0: found, index } of pattern ? text.matchAll(pattern) : []) {
    parts.push(
      show(end, index),
      <mark key={index} data-chosen={index === chosenAt || undefined}>
        {show(index, index + found.length)}
      </mark>,
    );
    end = index + found.length;
  }
  return [...parts, show(end, text.length)];
}
