// Gives pieces their speakers, once their phrases have been grouped.
import type { LiveTrack } from '../../protocol/recordings.ts';
import type { Overlap } from '../speakers/overlaps.ts';
import type { Phrase } from '../speakers/voice.ts';
import type { Piece } from '../tasks.ts';
import type { SpokenPiece } from '../types.ts';
import { shareWords } from './shared-words.ts';

interface Part {
  speakerId: number;
  phrases: Phrase[];
  text: string;
}

/** A part that gets none of the piece's words could not be shown, so it stays with its neighbour. */
function joinParts(parts: Part[], isShown: (part: Part) => boolean): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (last && (last.speakerId === part.speakerId || !isShown(part) || !isShown(last))) {
      if (!isShown(last)) last.speakerId = part.speakerId;
      last.phrases = [...last.phrases, ...part.phrases];
      last.text = `${last.text} ${part.text}`.trim();
    } else joined.push({ ...part });
  }
  return joined;
}

/** Divides a piece, and its words, wherever its phrases pass to another speaker. */
export function divideBySpeaker(piece: Piece, speakerIds: number[], track: LiveTrack | null): SpokenPiece[] {
  const { interjections: _, ...whole } = piece;
  const single = piece.phrases.map(
    (phrase, i): Part => ({ speakerId: speakerIds[i] ?? 0, phrases: [phrase], text: '' }),
  );
  const runs = joinParts(single, () => true);
  if (runs.length < 2) return [{ ...whole, track, speakerId: speakerIds[0] ?? 0 }];
  const lengths = runs.map(({ phrases }) => phrases.reduce((sum, { seconds }) => sum + seconds, 0));
  const worded = shareWords(piece.text, lengths);
  const parts = joinParts(
    runs.map((run, i) => ({ ...run, text: worded[i] ?? '' })),
    ({ text }) => text !== '' || piece.text === '',
  );
  const edges = [piece.start, ...parts.slice(1).map(({ phrases }) => phrases[0]?.start), piece.end];
  return parts.map((part, i) => ({ ...whole, ...part, track, start: edges[i] ?? 0, end: edges[i + 1] ?? 0 }));
}

/** Numbers the speakers from 0 in order of first speech. Gives the pieces in order too. */
export function renumberSpeakers(pieces: SpokenPiece[]): SpokenPiece[] {
  const inOrder = pieces.toSorted((a, b) => a.start - b.start);
  const order = [...new Set(inOrder.map(({ speakerId }) => speakerId))];
  return inOrder.map((piece) => ({ ...piece, speakerId: order.indexOf(piece.speakerId) }));
}

/** So many pieces on each side are searched for whoever interjects. */
const NEARBY_PIECES = 20;

/**
 * Finds a moment at which each interjector has the floor. Where the segmenter knows of none, it is most often the
 * other person who speaks nearest in time. `spoken` are the same track's pieces, in order.
 */
export function locateOverlaps(pieces: Piece[], spoken: SpokenPiece[]): Overlap[] {
  let index = 0;
  return pieces
    .flatMap(({ interjections = [] }) => interjections)
    .flatMap(({ start, end, speaksAt }) => {
      while ((spoken[index + 1]?.start ?? end) < (start + end) / 2) index++;
      const floor = spoken[index];
      const distance = (piece: Piece): number => Math.max(piece.start - end, start - piece.end);
      const others = spoken
        .slice(Math.max(0, index - NEARBY_PIECES), index + NEARBY_PIECES)
        .filter(({ speakerId }) => speakerId !== floor?.speakerId)
        .sort((a, b) => distance(a) - distance(b));
      const own =
        others.find((piece) => speaksAt !== null && piece.start <= speaksAt && speaksAt < piece.end) ?? others[0];
      // With nobody else about, the overlap shows only if a later regrouping sets its talker apart.
      const moment = own ? (own.start + own.end) / 2 : speaksAt;
      return floor && moment !== null ? [{ track: floor.track, start, end, speaksAt: moment }] : [];
    });
}
