// Fits new speech around the stretches of a transcript that users have settled.
import { spreadWords } from '../../protocol/retime.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { locateWords, splitWords } from '../../protocol/words.ts';
import type { AttributedUtterance } from '../../speech/index.ts';

export type Stretch = Pick<AttributedUtterance, 'start' | 'end' | 'track'>;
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
function wordsOf(utterance: AttributedUtterance): Word[] {
  const texts = (): string[] => splitWords(utterance.text).map(({ from, to }) => utterance.text.slice(from, to));
  return utterance.words ?? spreadWords(texts(), utterance);
}

/** Every part needs a voice, or it could not be regrouped. */
function phrasesIn(part: Times, { phrases }: AttributedUtterance): AttributedUtterance['phrases'] {
  const own = phrases.filter((phrase) => holdsMiddleOf(part, phrase));
  if (own.length > 0) return own;
  const nearest = phrases.find(({ end }) => end > part.start) ?? phrases.at(-1);
  return nearest ? [{ ...clampTo(part, nearest), seconds: Math.min(nearest.seconds, part.end - part.start) }] : [];
}

function cut(utterance: AttributedUtterance, stretches: Stretch[]): AttributedUtterance[] {
  const inner = stretches
    .flatMap(({ start, end }) => [start, end])
    .filter((at) => utterance.start < at && at < utterance.end);
  if (inner.length === 0) return [utterance];
  const edges = [...new Set([utterance.start, ...inner, utterance.end])].sort((a, b) => a - b);
  const words = wordsOf(utterance);
  const places = locateWords(utterance.text, words);
  const parts: AttributedUtterance[] = [];
  let first = 0;
  for (const [index, end] of edges.slice(1).entries()) {
    const firstBeyond = words.findIndex((word, at) => at >= first && (word.start + word.end) / 2 > end);
    const next = firstBeyond < 0 || end === utterance.end ? words.length : firstBeyond;
    if (next === first) continue;
    const times = { start: edges[index] ?? utterance.start, end };
    parts.push({
      ...utterance,
      ...times,
      text: utterance.text.slice(places[first]?.from, places[next - 1]?.to),
      words: utterance.words?.slice(first, next).map((word) => clampTo(times, word)),
      phrases: phrasesIn(times, utterance),
    });
    first = next;
  }
  return parts;
}

/** Cuts utterances between their words, so that each lies wholly inside or outside each stretch. */
export function cutAt(stretches: Stretch[], utterances: AttributedUtterance[]): AttributedUtterance[] {
  return utterances.flatMap((utterance) =>
    cut(
      utterance,
      stretches.filter((stretch) => touches(stretch, utterance)),
    ),
  );
}
