import type { Window } from '../recognition/window.ts';
import type { SpeechRegion } from '../signal/activity.ts';
import { type Span, samplesIn, toFrames, toSeconds } from '../signal/frames.ts';
import { isPause } from '../signal/quiet-points.ts';
import type { Cut, Cutter } from './cutter.ts';

/** Cuts that are best recognised together. Their frames are the window's. */
export type Run = Cut[];

/** Less gives the recogniser too little to go on. */
const MIN_ALONE_FRAMES = toFrames(3);

export function spanOf(cuts: Cut[]): Span {
  return { start: cuts[0]?.start ?? 0, end: cuts.at(-1)?.end ?? 0 };
}

/** A cut with no pause may lie within a word, so it is recognised across. So is one that would leave too little. */
function goesOn(run: Span, cut: Cut, region: SpeechRegion): boolean {
  if (run.end !== cut.start) return false;
  return Math.min(cut.end - cut.start, cut.start - run.start) < MIN_ALONE_FRAMES || !isPause(region, cut.start);
}

/** For a draft, which needs no voices. */
export const uncut: Cutter = ({ start, speech }) => {
  const utterance = { start: toSeconds(start), end: toSeconds(start + speech.length), text: '', phrases: [] };
  return [{ start: 0, end: speech.length, utterance }];
};

export function findRuns(window: Window, regions: SpeechRegion[], cutter: Cutter): Run[] {
  return regions.flatMap((region, index) => {
    const offset = window.places[index]?.inWindow ?? 0;
    const samples = samplesIn(window.samples, { start: offset, end: offset + region.speech.length });
    const runs: Run[] = [];
    for (const cut of cutter(region, samples)) {
      const run = runs.at(-1);
      if (run && goesOn(spanOf(run), cut, region)) run.push(cut);
      else runs.push([cut]);
    }
    return runs.map((run) => run.map((cut) => ({ ...cut, start: offset + cut.start, end: offset + cut.end })));
  });
}

/** As much of the runs as begins within a span. */
export function runsWithin(runs: Run[], { start, end }: Span): Run[] {
  return runs
    .map((run) => run.filter((cut) => cut.start >= start && cut.start < end))
    .filter(({ length }) => length > 0);
}
