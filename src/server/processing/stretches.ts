// Fits new speech around the stretches of a transcript that users have settled.
import { spreadWords } from '../../protocol/retime.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { locateWords, splitWords } from '../../protocol/words.ts';
import type { SpokenPiece } from '../../speech/index.ts';

export type Stretch = Pick<SpokenPiece, 'start' | 'end' | 'track'>;
type Times = Pick<Stretch, 'start' | 'end'>;

/** With no track, a stretch holds for all. */
export function touches(a: Stretch, b: Stretch): boolean {
  return a.start < b.end && b.start < a.end && (a.track === null || b.track === null || a.track === b.track);
}

function holdsMiddleOf(outer: Times, { start, end }: Times): boolean {
  return outer.start <= (start + end) / 2 && (start + end) / 2 <= outer.end;
}

export function liesIn(stretches: Stretch[], inner: Stretch): boolean {
  return stretches.some((stretch) => touches(stretch, inner) && holdsMiddleOf(stretch, inner));
}

function clampTo<Timed extends Times>({ start, end }: Times, timed: Timed): Timed {
  const within = (seconds: number): number => Math.min(end, Math.max(start, seconds));
  return { ...timed, start: within(timed.start), end: within(timed.end) };
}

/** With a model that gives no times, they are guessed. */
function wordsOf(piece: SpokenPiece): Word[] {
  const texts = (): string[] => splitWords(piece.text).map(({ from, to }) => piece.text.slice(from, to));
  return piece.words ?? spreadWords(texts(), piece);
}

/** Every part needs a voice, or it could not be regrouped. */
function phrasesIn(part: Times, { phrases }: SpokenPiece): SpokenPiece['phrases'] {
  const own = phrases.filter((phrase) => holdsMiddleOf(part, phrase));
  if (own.length > 0) return own;
  const nearest = phrases.find(({ end }) => end > part.start) ?? phrases.at(-1);
  return nearest ? [{ ...clampTo(part, nearest), seconds: Math.min(nearest.seconds, part.end - part.start) }] : [];
}

function cut(piece: SpokenPiece, stretches: Stretch[]): SpokenPiece[] {
  const inner = stretches.flatMap(({ start, end }) => [start, end]).filter((at) => piece.start < at && at < piece.end);
  if (inner.length === 0) return [piece];
  const edges = [...new Set([piece.start, ...inner, piece.end])].sort((a, b) => a - b);
  const words = wordsOf(piece);
  const places = locateWords(piece.text, words);
  const parts: SpokenPiece[] = [];
  let first = 0;
  for (const [index, end] of edges.slice(1).entries()) {
    const firstBeyond = words.findIndex((word, at) => at >= first && (word.start + word.end) / 2 > end);
    const next = firstBeyond < 0 || end === piece.end ? words.length : firstBeyond;
    if (next === first) continue;
    const times = { start: edges[index] ?? piece.start, end };
    parts.push({
      ...piece,
      ...times,
      text: piece.text.slice(places[first]?.from, places[next - 1]?.to),
      words: piece.words?.slice(first, next).map((word) => clampTo(times, word)),
      phrases: phrasesIn(times, piece),
    });
    first = next;
  }
  return parts;
}

/** Cuts pieces between their words, so that each lies wholly inside or outside each stretch. */
export function cutAt(stretches: Stretch[], pieces: SpokenPiece[]): SpokenPiece[] {
  return pieces.flatMap((piece) =>
    cut(
      piece,
      stretches.filter((stretch) => touches(stretch, piece)),
    ),
  );
}
