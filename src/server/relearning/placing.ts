// Puts what a new voice model hears into the pieces that a meeting has stored.
import { MAX_RECORDING_SECONDS } from '../../protocol/limits.ts';
import type { Phrase, SpokenPiece, TranscribeOptions } from '../../speech/index.ts';
import { fitsText, locatePieces, type VoicedPiece } from '../transcripts/voice-data.ts';

type Stretches = NonNullable<TranscribeOptions['leaveOut']>;
type Track = VoicedPiece['track'];

/**
 * All that lies outside the pieces, so that a forgotten voice is not even measured. Where two pieces touch, the stretch
 * between them is empty, and still keeps a phrase from running from one speaker into the next.
 */
export function stretchesAround(pieces: VoicedPiece[], tracks: Track[]): Stretches {
  const inOrder = pieces.toSorted((a, b) => a.start - b.start);
  return tracks.flatMap((track) => {
    const stretches: Stretches = [];
    let reached = 0;
    for (const { start, end } of inOrder.filter((piece) => piece.track === track)) {
      stretches.push({ track, start: Math.min(reached, start), end: start });
      reached = Math.max(reached, end);
    }
    return [...stretches, { track, start: reached, end: MAX_RECORDING_SECONDS }];
  });
}

function middleOf({ start, end }: Phrase): number {
  return (start + end) / 2;
}

/** Gives a function that finds the phrases whose middle lies in a piece, cut to its ends. */
export function phraseFinder(heard: SpokenPiece[]): (piece: VoicedPiece) => Phrase[] {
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

/** The spaces before each piece. A corrected text does not show them, and an undo may bring them back. */
function spacesBefore(pieces: VoicedPiece[], text: string): number[] {
  if (!fitsText(pieces, text)) return pieces.map(() => 1);
  return locatePieces(pieces, text).map(({ from }, index, ranges) => from - (ranges[index - 1]?.to ?? 0));
}

function joined(first: VoicedPiece, spaces: number, second: VoicedPiece): VoicedPiece {
  return {
    track: first.phrases.length > 0 ? first.track : second.track,
    start: Math.min(first.start, second.start),
    end: Math.max(first.end, second.end),
    length: first.length + spaces + second.length,
    phrases: [...first.phrases, ...second.phrases],
  };
}

/**
 * One segment's pieces with their new phrases. Regrouping needs a phrase in each, so one that gets none joins its
 * neighbour, words and all. If none gets any, the segment has no pieces, and regrouping leaves it whole.
 */
export function withNewPhrases(
  { pieces, text }: { pieces: VoicedPiece[]; text: string },
  phrasesIn: (piece: VoicedPiece) => Phrase[],
): VoicedPiece[] {
  const renewed: VoicedPiece[] = [];
  const spaces = spacesBefore(pieces, text);
  for (const [index, stored] of pieces.entries()) {
    const piece = { ...stored, phrases: phrasesIn(stored) };
    const last = renewed.at(-1);
    if (last && (last.phrases.length === 0 || piece.phrases.length === 0)) {
      renewed.splice(-1, 1, joined(last, spaces[index] ?? 1, piece));
    } else renewed.push(piece);
  }
  return renewed.filter(({ phrases }) => phrases.length > 0);
}
