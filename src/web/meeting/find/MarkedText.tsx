import type { ReactNode } from 'react';

interface MarkedTextProps {
  text: string;
  pattern: RegExp | undefined;
  /** Where the match that the user is at starts, if it is in this text. */
  chosenAt: number | undefined;
}

export function MarkedText({ text, pattern, chosenAt }: MarkedTextProps): ReactNode {
  const parts: ReactNode[] = [];
  let end = 0;
  for (const { 0: found, index } of pattern ? text.matchAll(pattern) : []) {
    parts.push(
      text.slice(end, index),
      <mark key={index} data-chosen={index === chosenAt || undefined}>
        {found}
      </mark>,
    );
    end = index + found.length;
  }
  return [...parts, text.slice(end)];
}
