// A decoder cannot count: of six sevens it may write nine, or go on for ever. It does get two or three right. So
// where the sound shows one word many times in a row, most of them are cut out, and put back into the text afterwards.
import { retime } from '../../protocol/retime.ts';
import { locateWords } from '../../protocol/words.ts';
import { type Span, toFrames, toSeconds } from '../signal/frames.ts';
import { findRepetitions } from '../signal/repetitions.ts';
import { type Clip, type Recognise, type TimedHypothesis, withoutFrames } from './clip.ts';
import { moveWords, type TimedText } from './words.ts';

/** A run of this many in the text may be longer in the sound. */
const MIN_RUN_UNITS = 3;
const MAX_CUTS = 3;
/** A run is often misheard in part, as "seventh" among sevens. */
const TELLING_LETTERS = 4;

const UNIT = /\d|[\p{L}\p{M}']+/gu;

/** A word, or a digit of one. `from` and `to` are places in the text. */
interface Unit extends Span {
  said: string;
  from: number;
  to: number;
}

const DIGIT_NAMES = ['zero', 'one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine'];

/** One hypothesis may have a digit where another has its name. */
function keyOf(said: string): string {
  return ((/^\d$/.test(said) && DIGIT_NAMES[Number(said)]) || said).slice(0, TELLING_LETTERS);
}

function toUnits({ text, words }: TimedText): Unit[] {
  return locateWords(text, words).flatMap(({ from }, index) => {
    const word = words[index] ?? { start: 0, end: 0, text: '' };
    const found = [...word.text.matchAll(UNIT)];
    const timeAt = (count: number): number => word.start + ((word.end - word.start) * count) / found.length;
    return found.map(({ 0: said, index: at }, i) => ({
      said: said.toLowerCase(),
      from: from + at,
      to: from + at + said.length,
      start: timeAt(i),
      end: timeAt(i + 1),
    }));
  });
}

function findRuns(timed: TimedText, minLength: number): (Span & { units: Unit[] })[] {
  const runs: Unit[][] = [];
  for (const unit of toUnits(timed)) {
    const run = runs.at(-1);
    if (run?.[0] && keyOf(run[0].said) === keyOf(unit.said)) run.push(unit);
    else runs.push([unit]);
  }
  return runs
    .filter(({ length }) => length >= minLength)
    .map((units) => ({ units, start: units[0]?.start ?? 0, end: units.at(-1)?.end ?? 0 }));
}

/** Writes `count` more of a word where `cut` was made. Undefined if it is not repeated there. */
function putBack(shorter: TimedText, { said }: Unit, cut: Span, count: number): TimedText | undefined {
  const each = (cut.end - cut.start) / count;
  const near = findRuns(shorter, 2).filter(
    ({ start, end }) => start - each <= cut.start && cut.start <= end + 2 * each,
  );
  const run = near.find(({ units }) => units[0] && keyOf(units[0].said) === keyOf(said));
  const [first, second] = run?.units ?? [];
  if (!first || !second) return undefined;
  const again = shorter.text
    .slice(first.to, second.to)
    .replace(/^[^,\s\p{L}\d-]+/u, '')
    .toLowerCase();
  const text = shorter.text.slice(0, first.to) + again.repeat(count) + shorter.text.slice(first.to);
  const words = moveWords(shorter.words, (seconds) => (seconds > first.start ? seconds + count * each : seconds));
  const opening = locateWords(shorter.text, words).findIndex(({ to }) => to > first.from);
  // With a text that matches nothing, the run's first word hands its time to all that take its place.
  const marked = words.map((word, index) => (index === opening ? { ...word, text: '\0' } : word));
  return { text, words: retime(marked, text, { start: 0, end: words.at(-1)?.end ?? 0 }) };
}

export async function recogniseWithRepeats(recognise: Recognise, clip: Clip, cuts = 0): Promise<TimedHypothesis> {
  const hypothesis = await recognise(clip);
  for (const run of cuts < MAX_CUTS ? findRuns(hypothesis, MIN_RUN_UNITS) : []) {
    // The first stays, so that the word before runs on into it as it was said.
    const moments = findRepetitions(clip.samples, run).slice(1);
    const count = moments.length - 1;
    if (count < 1) continue;
    const frames = { start: toFrames(moments[0] ?? 0), end: toFrames(moments.at(-1) ?? 0) };
    const shorter = await recogniseWithRepeats(recognise, withoutFrames(clip, frames), cuts + 1);
    const whole =
      run.units[0] &&
      putBack(shorter, run.units[0], { start: toSeconds(frames.start), end: toSeconds(frames.end) }, count);
    if (whole) return whole;
  }
  return hypothesis;
}
