import type { Utterance } from '../utterance.ts';

const MAX_ECHO_SECONDS = 0.6;
/** Two people may well say "thank you" at once. */
const MIN_WORDS = 3;
const REPEATED_SHARE = 0.6;

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}']+/gu) ?? [];
}

/** The most words that both have in the same order. */
function countCommon(first: string[], second: string[]): number {
  let row = new Array<number>(second.length + 1).fill(0);
  for (const word of first) {
    const next = [0];
    for (const [i, other] of second.entries()) {
      next.push(word === other ? (row[i] ?? 0) + 1 : Math.max(row[i + 1] ?? 0, next[i] ?? 0));
    }
    row = next;
  }
  return row.at(-1) ?? 0;
}

function overlapping(utterance: Utterance, others: Utterance[]): Utterance[] {
  return others.filter(({ start, end }) => start < utterance.end && end > utterance.start);
}

function isRepeat(utterance: Utterance, system: Utterance[]): boolean {
  const during = overlapping(utterance, system);
  const covered = during.reduce(
    (sum, { start, end }) => sum + Math.min(utterance.end, end + MAX_ECHO_SECONDS) - Math.max(utterance.start, start),
    0,
  );
  // Someone who says the words back does so afterwards.
  if (covered < REPEATED_SHARE * (utterance.end - utterance.start)) return false;
  const words = wordsOf(utterance.text);
  const common = countCommon(
    words,
    during.flatMap(({ text }) => wordsOf(text)),
  );
  return common >= Math.max(MIN_WORDS, REPEATED_SHARE * words.length);
}

/** Leaves out the microphone's utterances that only repeat what the system track said at that time. */
export function withoutRepeats(mic: Utterance[], system: Utterance[]): Utterance[] {
  return mic.filter((utterance) => !isRepeat(utterance, system));
}

/** Whether the others say every word of these utterances at the same time, however few those are. */
export function isAllRepeated(utterances: Utterance[], others: Utterance[]): boolean {
  return utterances.every((utterance) => {
    const during = overlapping(utterance, others);
    const said = new Set(during.flatMap(({ text }) => wordsOf(text)));
    return utterance.text !== '' && wordsOf(utterance.text).every((word) => said.has(word));
  });
}
