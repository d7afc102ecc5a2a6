import type { ReactNode } from 'react';
import type { Snippet } from './snippet.ts';

export function Highlighted({ text, highlights }: Snippet): ReactNode[] {
  const marked = highlights.flatMap(({ start, end }, index) => [
    text.slice(highlights[index - 1]?.end ?? 0, start),
    <mark key={start}>{text.slice(start, end)}</mark>,
  ]);
  return [...marked, text.slice(highlights.at(-1)?.end ?? 0)];
}
