import type { Utterance } from '../utterance.ts';
import { cutAtTimes, divideAtChanges, moveWords, NO_TEXT, type TimedText } from './words.ts';

/** A run is utterances with no clear pause between them. Each takes the words that were said during it. */
export function giveWords(runs: Utterance[][], timed: TimedText): Utterance[][] {
  const borders = runs.slice(1).map((run, i) => ((runs[i]?.at(-1)?.end ?? 0) + (run[0]?.start ?? 0)) / 2);
  const byRun = cutAtTimes(timed, borders);
  return runs.map((run, index) => {
    const { text, words } = byRun[index] ?? NO_TEXT;
    const [start, end] = [run[0]?.start ?? 0, run.at(-1)?.end ?? 0];
    const within = moveWords(words, (seconds) => Math.min(end, Math.max(start, seconds)));
    const parts = divideAtChanges(
      { start, end, text, words: within },
      run.slice(1).map((utterance) => utterance.start),
    );
    return run.map((utterance, i) => ({ ...utterance, ...parts[i] }));
  });
}
