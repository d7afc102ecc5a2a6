import { z } from 'zod';
import { heardTrackSchema } from '../../protocol/recordings.ts';
import type { TextRange } from '../../protocol/words.ts';
import {
  type Phrase,
  type Span,
  type SpokenPiece,
  storedPhraseSchema,
  toStoredPhrase,
  type Voice,
} from '../../speech/index.ts';
import { voiceSchema } from '../people/voiceprints.ts';

/** Up to database version 10, phrases were stored without times. They are spread over their piece. */
function spreadOver({ start, end }: Span, voices: Voice[]): Phrase[] {
  const stretch = (end - start) / voices.reduce((sum, { seconds }) => sum + seconds, 0);
  let reached = start;
  return voices.map((voice) => {
    const from = reached;
    reached += voice.seconds * stretch;
    return { ...voice, start: from, end: reached };
  });
}

const placeSchema = z.object({
  track: heardTrackSchema.nullable(),
  start: z.number(),
  end: z.number(),
  /** Of its text. The text itself is not kept here, so that words which a user takes out are really gone. */
  length: z.int(),
});

const pieceSchema = z.union([
  placeSchema.extend({ phrases: z.array(storedPhraseSchema) }),
  placeSchema
    .extend({ phrases: z.array(voiceSchema) })
    .transform((piece) => ({ ...piece, phrases: spreadOver(piece, piece.phrases) })),
]);

const piecesSchema = z.array(pieceSchema);

/** How a part of a segment sounded. */
export type VoicedPiece = z.infer<typeof pieceSchema>;

export function withoutText({ track, start, end, text, phrases }: SpokenPiece): VoicedPiece {
  return { track, start, end, length: text.length, phrases };
}

/** Where each piece stands in its segment's text. A space parts two of them, except in Chinese and Japanese. */
export function locatePieces(pieces: VoicedPiece[], text: string): TextRange[] {
  let to = 0;
  return pieces.map(({ length }, index) => {
    const from = index > 0 && text[to] === ' ' ? to + 1 : to;
    to = from + length;
    return { from, to };
  });
}

export function fitsText(pieces: VoicedPiece[], text: string): boolean {
  return pieces.length === 0 || locatePieces(pieces, text).at(-1)?.to === text.length;
}

/** Null for none. */
export function writePieces(pieces: VoicedPiece[]): string | null {
  if (pieces.length === 0) return null;
  return JSON.stringify(pieces.map((piece) => ({ ...piece, phrases: piece.phrases.map(toStoredPhrase) })));
}

export function readPieces(stored: string | null): VoicedPiece[] {
  return stored ? piecesSchema.parse(JSON.parse(stored)) : [];
}
