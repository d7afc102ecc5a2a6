// Puts what a new voice model hears into the utterances that a meeting has stored.
import { MAX_RECORDING_SECONDS } from '../../protocol/limits.ts';
import type { AttributedUtterance, Phrase, TranscribeOptions } from '../../speech/index.ts';
import { fitsText, locateUtterances, type StoredUtterance } from '../transcripts/voice-data.ts';

type Stretches = NonNullable<TranscribeOptions['leaveOut']>;
type Track = StoredUtterance['track'];

/**
 * All that lies outside the utterances, so that a forgotten voice is not even measured. Where two utterances touch, the stretch
 * between them is empty, and still keeps a phrase from running from one speaker into the next.
 */
export function stretchesAround(utterances: StoredUtterance[], tracks: Track[]): Stretches {
  const inOrder = utterances.toSorted((a, b) => a.start - b.start);
  return tracks.flatMap((track) => {
    const stretches: Stretches = [];
    let reached = 0;
    for (const { start, end } of inOrder.filter((utterance) => utterance.track === track)) {
      stretches.push({ track, start: Math.min(reached, start), end: start });
      reached = Math.max(reached, end);
    }
    return [...stretches, { track, start: reached, end: MAX_RECORDING_SECONDS }];
  });
}

function middleOf({ start, end }: Phrase): number {
  return (start + end) / 2;
}

/** Gives a function that finds the phrases whose middle lies in an utterance, cut to its ends. */
export function phraseFinder(heard: AttributedUtterance[]): (utterance: StoredUtterance) => Phrase[] {
  const bySecond: { track: Track; phrase: Phrase }[][] = [];
  for (const { track, phrases } of heard) {
    for (const phrase of phrases) {
      const second = Math.floor(middleOf(phrase));
      bySecond[second] ??= [];
      bySecond[second].push({ track, phrase });
    }
  }
  return ({ track, start, end }) =>
    bySecond
      .slice(Math.floor(start), Math.ceil(end))
      .flat()
      .filter(
        (one) => (track ?? one.track) === one.track && start <= middleOf(one.phrase) && middleOf(one.phrase) < end,
      )
      .map(({ phrase }) => ({ ...phrase, start: Math.max(start, phrase.start), end: Math.min(end, phrase.end) }));
}

/** The spaces before each utterance. A corrected text does not show them, and an undo may bring them back. */
function spacesBefore(utterances: StoredUtterance[], text: string): number[] {
  if (!fitsText(utterances, text)) return utterances.map(() => 1);
  return locateUtterances(utterances, text).map(({ from }, index, ranges) => from - (ranges[index - 1]?.to ?? 0));
}

function joined(first: StoredUtterance, spaces: number, second: StoredUtterance): StoredUtterance {
  return {
    track: first.phrases.length > 0 ? first.track : second.track,
    start: Math.min(first.start, second.start),
    end: Math.max(first.end, second.end),
    length: first.length + spaces + second.length,
    phrases: [...first.phrases, ...second.phrases],
  };
}

/**
 * One segment's utterances with their new phrases. Regrouping needs a phrase in each, so one that gets none joins its
 * neighbour, words and all. If none gets any, the segment has no utterances, and regrouping leaves it whole.
 */
export function withNewPhrases(
  { utterances, text }: { utterances: StoredUtterance[]; text: string },
  phrasesIn: (utterance: StoredUtterance) => Phrase[],
): StoredUtterance[] {
  const renewed: StoredUtterance[] = [];
  const spaces = spacesBefore(utterances, text);
  for (const [index, stored] of utterances.entries()) {
    const utterance = { ...stored, phrases: phrasesIn(stored) };
    const last = renewed.at(-1);
    if (last && (last.phrases.length === 0 || utterance.phrases.length === 0)) {
      renewed.splice(-1, 1, joined(last, spaces[index] ?? 1, utterance));
    } else renewed.push(utterance);
  }
  return renewed.filter(({ phrases }) => phrases.length > 0);
}
