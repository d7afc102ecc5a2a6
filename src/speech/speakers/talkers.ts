// A talker is a voice as the segmenter tells it apart within one region. Grouping later says which speaker it is.
import { type Span, toFrames } from '../signal/frames.ts';

/** For each frame, the numbers of those who talk in it. */
export type Talkers = number[][];

export interface Window {
  /** The frame of the region at which it begins. */
  start: number;
  talkers: Talkers;
}

export interface Turn extends Span {
  talker: number;
}

/** Less holds no word, and is more often the segmenter wavering. */
const MIN_TURN_FRAMES = toFrames(0.25);

/** Gives each talker of a window the number of the earlier one with whom they share most frames, or else a new one. */
function renumber({ start, talkers }: Window, earlier: Talkers): Talkers {
  const own = [...new Set(talkers.flat())];
  const known = [...new Set(earlier.flat())];
  const pairs = own.flatMap((talker) =>
    known.map((number) => ({
      talker,
      number,
      frames: talkers.filter((now, frame) => now.includes(talker) && earlier[start + frame]?.includes(number)).length,
    })),
  );
  const numbers = new Map<number, number>();
  for (const { talker, number, frames } of pairs.sort((a, b) => b.frames - a.frames)) {
    const isFree = !numbers.has(talker) && ![...numbers.values()].includes(number);
    if (isFree && frames >= MIN_TURN_FRAMES) numbers.set(talker, number);
  }
  const firstNew = Math.max(-1, ...known) + 1;
  return talkers.map((now) => now.map((talker) => numbers.get(talker) ?? firstNew + talker));
}

/** Where two windows overlap, each is believed for its nearer half. */
export function joinWindows(windows: Window[]): Talkers {
  let joined: Talkers = [];
  for (const window of windows) {
    const shared = Math.floor((joined.length - window.start) / 2);
    joined = [...joined.slice(0, window.start + shared), ...renumber(window, joined).slice(shared)];
  }
  return joined;
}

/** The stretches in which the same talker is given, other than the shortest. */
function runsOf(talkerByFrame: (number | undefined)[]): Turn[] {
  const runs: Turn[] = [];
  for (const [frame, talker] of talkerByFrame.entries()) {
    const last = runs.at(-1);
    if (talker === undefined) continue;
    if (last?.talker === talker && last.end === frame) last.end++;
    else runs.push({ talker, start: frame, end: frame + 1 });
  }
  return runs.filter(({ start, end }) => end - start >= MIN_TURN_FRAMES);
}

/** Shares all frames out in turns. Whoever has the floor keeps it while others talk over them, and through pauses. */
export function findTurns(talkers: Talkers): Turn[] {
  let holder: number | undefined;
  const holders = talkers.map((now) => {
    if (now.length === 0) return undefined;
    if (holder === undefined || !now.includes(holder)) holder = now[0];
    return holder;
  });
  const turns: Turn[] = [];
  for (const run of runsOf(holders)) {
    const last = turns.at(-1);
    if (last?.talker === run.talker) {
      last.end = run.end;
      continue;
    }
    if (last) last.end = Math.round((last.end + run.start) / 2);
    turns.push({ ...run, start: last?.end ?? 0 });
  }
  const last = turns.pop() ?? { talker: 0, start: 0 };
  return [...turns, { ...last, end: talkers.length }];
}

/** The stretches in which somebody talks during another's turn. */
export function findInterjections(talkers: Talkers, turns: Turn[]): Turn[] {
  return runsOf(
    turns.flatMap(({ talker, start, end }) =>
      talkers.slice(start, end).map((now) => (now.length > 1 ? now.find((other) => other !== talker) : undefined)),
    ),
  );
}
