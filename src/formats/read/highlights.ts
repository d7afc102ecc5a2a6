// Whisper's `--highlight_words` writes a line once for each of its words, underlined, and once for each pause.
import { joinLines, withoutMarkup, withoutSpaces } from './markup.ts';
import type { Cue, Span, Token } from './types.ts';

/** Counts characters but for spaces, which differ between the showings of a line. */
type Highlight = Span & { from: number; to: number };

interface Line {
  letters: string;
  cues: Cue[];
  highlights: Highlight[];
}

function lettersOf(text: string): string {
  return withoutSpaces(withoutMarkup(text));
}

function highlightOf({ start, end, lines }: Cue): Highlight | undefined {
  const parts = lines.join(' ').split(/<\/?u>/);
  if (parts.length !== 3) return undefined;
  const from = lettersOf(parts[0] ?? '').length;
  return { start, end, from, to: from + lettersOf(parts[1] ?? '').length };
}

/** A line is said again when the underline goes back. */
function toLines(cues: Cue[]): Line[] {
  const lines: Line[] = [];
  for (const cue of cues) {
    const [letters, highlight, last] = [lettersOf(cue.lines.join(' ')), highlightOf(cue), lines.at(-1)];
    const goesOn = last?.letters === letters && (highlight?.from ?? Infinity) >= (last.highlights.at(-1)?.to ?? 0);
    const line = goesOn ? last : { letters, cues: [], highlights: [] };
    if (!goesOn) lines.push(line);
    line.cues.push(cue);
    if (highlight) line.highlights.push(highlight);
  }
  return lines;
}

function toCues({ letters, cues, highlights }: Line): Cue[] {
  const [first, last] = [cues[0], highlights.at(-1)];
  if (!first || !last) return cues;
  const tokens = highlights.flatMap(({ start, end, from, to }, index): Token[] => [
    { text: letters.slice(highlights[index - 1]?.to ?? 0, from) },
    { text: letters.slice(from, to), start, end },
  ]);
  // whisperX puts a space after every Chinese or Japanese letter of a line that has an underline.
  const lines = first.lines.map((line) => joinLines(line.replace(/<\/?u>/g, '').split(' ')));
  const end = Math.max(first.end, last.end);
  return [{ ...first, end, lines, tokens: [...tokens, { text: letters.slice(last.to) }] }];
}

/** Makes one cue of each line, with the times of its words. */
export function withoutHighlights(cues: Cue[]): Cue[] {
  if (!cues.some(highlightOf)) return cues;
  const lines = toLines(cues);
  return lines.some(({ highlights }) => highlights.length > 1) ? lines.flatMap(toCues) : cues;
}
