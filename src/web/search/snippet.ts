import type { SearchHit } from '../../protocol/search.ts';

export type Snippet = Pick<SearchHit, 'text' | 'highlights'>;

/** How far a cut moves to fall between words. */
const MAX_SHIFT_CHARACTERS = 15;

/** At the next space, or else, in unspaced text, between two whole characters with their marks. */
function cutAt(text: string, position: number): number {
  const space = text.slice(position, position + MAX_SHIFT_CHARACTERS).indexOf(' ');
  if (space >= 0) return position + space;
  const whole = (text.codePointAt(position - 1) ?? 0) > 0xffff ? position + 1 : position;
  return whole + (/^\p{M}+/u.exec(text.slice(whole))?.[0].length ?? 0);
}

/** About `length` characters, of which at most `lead` come before the first match. */
export function cutToMatch({ text, highlights }: Snippet, lead: number, length: number): Snippet {
  const first = highlights[0] ?? { start: 0, end: 0 };
  const from = first.start > lead ? Math.min(cutAt(text, first.start - lead), first.start) : 0;
  const to = cutAt(text, Math.max(from + length, first.end));
  const [before, after] = [from > 0 ? '…' : '', to < text.length ? ' …' : ''];
  const shift = before.length - from;
  return {
    text: before + text.slice(from, to) + after,
    highlights: highlights
      .filter(({ start }) => start < to)
      .map(({ start, end }) => ({ start: start + shift, end: Math.min(end, to) + shift })),
  };
}
