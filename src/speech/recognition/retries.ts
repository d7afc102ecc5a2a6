// A decoder sometimes loops, skips a sentence, stops early or says nothing. It rarely does so again on other edges.
import { retime } from '../../protocol/retime.ts';
import type { Word } from '../../protocol/transcripts.ts';
import type { VoiceActivity } from '../signal/activity.ts';
import { countSpeech, type Span, toFrames, toSeconds, trimToSpeech } from '../signal/frames.ts';
import { isPause, splitInTwo } from '../signal/quiet-points.ts';
import { type Recognise, type TimedHypothesis, toClip } from './clip.ts';
import { inPlaceOfWords } from './inaudible.ts';
import { withoutLoops } from './loops.ts';
import { recogniseWithRepeats } from './repeats.ts';
import {
  countWords,
  cutAtTimes,
  cutTimed,
  joinTimed,
  moveWords,
  NO_TEXT,
  type TimedText,
  withoutPauses,
} from './words.ts';

const MIN_WORDS_A_SECOND = 1;
const MAX_WORDS_A_SECOND = 8;
const MIN_HALF_FRAMES = toFrames(0.8);
const MAX_RETRIES = 2;
/** This much speech from one word's start to the next means that words were skipped. */
const MIN_HOLE_FRAMES = toFrames(2.5);
/** More than this is not dismissed as no speech on one hearing. */
const MAX_DISMISSED_FRAMES = toFrames(10);
/** Where this share of the sound yields no words, as in a crowd, the few that retrying finds in the rest are invented. */
const MAX_LOST_SHARE = 0.7;
/** Laughter makes a hole too, and recognising it alone yields a word or two that nobody said. */
const MIN_SKIPPED_WORDS = 3;

type Sound = VoiceActivity & { samples: Float32Array };

interface Part extends TimedText {
  /** Of speech that yielded no words. */
  lost?: Span;
}

async function recogniseOnce(
  recognise: Recognise,
  sound: Sound,
  span: Span,
): Promise<TimedHypothesis & { isIntact: boolean }> {
  const raw = await recogniseWithRepeats(recognise, toClip(sound, span));
  const seconds = { start: toSeconds(span.start), end: toSeconds(span.end) };
  const text = withoutLoops(raw.text);
  const count = countWords(text);
  if (count === 0 || count > MAX_WORDS_A_SECOND * Math.max(1, seconds.end - seconds.start)) {
    return { ...NO_TEXT, isIntact: raw.text === '', isNoSpeech: raw.isNoSpeech };
  }
  const placed = moveWords(raw.words, (time) => Math.min(seconds.end, seconds.start + Math.max(0, time)));
  const words = text === raw.text ? placed : retime(placed, text, seconds);
  return { text, words: words.map((word) => withoutPauses(word, sound.speech)), isIntact: text === raw.text };
}

/** The first stretch of speech without words, widened to pauses so that it also holds the word on each side. */
function findHole({ words }: TimedText, activity: VoiceActivity, span: Span): Span | undefined {
  const starts = [span.start, ...words.map(({ start }) => toFrames(start)), span.end];
  const index = starts.findIndex(
    (start, i) => countSpeech(activity.speech, { start, end: starts[i + 1] ?? 0 }) >= MIN_HOLE_FRAMES,
  );
  if (index === -1) return undefined;
  let start = starts[index] ?? 0;
  let end = Math.min(span.end, toFrames(words[index]?.end ?? toSeconds(span.end)));
  while (start > span.start && !isPause(activity, start)) start--;
  while (end < span.end && !isPause(activity, end)) end++;
  return { start, end };
}

/** A word whose time was wrong may lie on one side of a hole and be heard again within it. */
function withoutDoubledEdge(before: Part, after: Part | undefined): Part {
  const plain = (word: Word | undefined): string | undefined => word?.text.toLowerCase().replace(/\p{P}/gu, '');
  const isDoubled = before.words.length > 0 && plain(before.words.at(-1)) === plain(after?.words[0]);
  return isDoubled ? (cutTimed(before, [before.words.length - 1])[0] ?? before) : before;
}

function wordsIn(parts: Part[]): number {
  return parts.reduce((sum, { text }) => sum + countWords(text), 0);
}

async function recogniseParts(recognise: Recognise, activity: Sound, span: Span, retries: number): Promise<Part[]> {
  const { isIntact, isNoSpeech, ...timed } = await recogniseOnce(recognise, activity, span);
  if (isNoSpeech && countSpeech(activity.speech, span) <= MAX_DISMISSED_FRAMES) return [];
  const whole: Part = timed.text || isNoSpeech ? timed : { ...timed, lost: span };
  if (retries === MAX_RETRIES || span.end - span.start < 2 * MIN_HALF_FRAMES) return [whole];
  const again = (part: Span): Promise<Part[]> => recogniseParts(recognise, activity, part, retries + 1);

  const hole = isIntact && timed.text ? findHole(timed, activity, span) : undefined;
  if (hole && hole.end - hole.start < span.end - span.start) {
    const [before = NO_TEXT, within = NO_TEXT, after = NO_TEXT] = cutAtTimes(
      timed,
      [hole.start, hole.end].map(toSeconds),
    );
    const mended = await again(hole);
    const rest = { start: hole.end, end: span.end };
    const further = findHole(after, activity, rest) ? await again(rest) : [];
    const orBetter = (first: Part, second: Part[]): Part[] =>
      wordsIn(second) >= wordsIn([first]) + MIN_SKIPPED_WORDS ? second : [first];
    const parts = [before, ...orBetter(within, mended), ...orBetter(after, further)];
    const isChanged = !parts.includes(within) || !parts.includes(after);
    return isChanged ? parts.map((part, i) => withoutDoubledEdge(part, parts[i + 1])) : [whole];
  }

  const isSparse = wordsIn([whole]) < MIN_WORDS_A_SECOND * toSeconds(countSpeech(activity.speech, span));
  if (isIntact && !isSparse && !hole) return [whole];
  const halves: Part[] = [];
  for (const half of splitInTwo(
    activity.levels,
    span,
    Math.max(MIN_HALF_FRAMES, Math.floor((span.end - span.start) / 4)),
  )) {
    if (countSpeech(activity.speech, half) > 0) halves.push(...(await again(half)));
  }
  return wordsIn(halves) > (isIntact ? wordsIn([whole]) : 0) ? halves : [whole];
}

/** Retries a doubtful part, and marks speech that still yields no words. Times count from the activity's start. */
export async function recogniseWithRetries(recognise: Recognise, activity: Sound, span: Span): Promise<TimedText> {
  const parts: Part[] = [];
  for (const part of await recogniseParts(recognise, activity, span, 0)) {
    const { lost } = parts.at(-1) ?? {};
    if (lost && part.lost) lost.end = part.lost.end;
    else parts.push({ ...part, lost: part.lost && { ...part.lost } });
  }
  function marked({ lost, ...timed }: Part): TimedText {
    const text = lost ? inPlaceOfWords(toSeconds(countSpeech(activity.speech, lost))) : '';
    if (!lost || !text) return timed;
    const { start, end } = trimToSpeech(activity.speech, lost);
    return { text, words: [{ start: toSeconds(start), end: toSeconds(end), text, is_doubtful: true }] };
  }
  const lostFrames = parts.reduce((sum, { lost }) => sum + (lost ? countSpeech(activity.speech, lost) : 0), 0);
  const isMostlyLost = lostFrames > MAX_LOST_SHARE * countSpeech(activity.speech, span);
  return isMostlyLost ? marked({ ...NO_TEXT, lost: span }) : joinTimed(parts.map(marked));
}
