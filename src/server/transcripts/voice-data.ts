import { z } from 'zod';
import { liveTrackSchema } from '../../protocol/recordings.ts';
import type { Voice } from '../../speech/speakers/voice.ts';
import type { SpokenPiece } from '../../speech/types.ts';

const voiceSchema = z.tuple([z.number(), z.string()]).transform(
  ([seconds, floats]): Voice => ({
    seconds,
    embedding: new Float32Array(new Uint8Array(Buffer.from(floats, 'base64')).buffer),
  }),
);

const pieceSchema = z.object({
  track: liveTrackSchema.nullable(),
  start: z.number(),
  end: z.number(),
  /** Of its text. The text itself is not kept here, so that words which a user takes out are really gone. */
  length: z.int(),
  phrases: z.array(voiceSchema),
});

const piecesSchema = z.array(pieceSchema);

/** How a part of a segment sounded. */
export type VoicedPiece = z.infer<typeof pieceSchema>;

function plainVoice({ seconds, embedding }: Voice): z.input<typeof voiceSchema> {
  return [seconds, Buffer.from(embedding.slice().buffer).toString('base64')];
}

export function writeVoiceprint(voice: Voice): string {
  return JSON.stringify(plainVoice(voice));
}

export function readVoiceprint(stored: string): Voice {
  return voiceSchema.parse(JSON.parse(stored));
}

export function withoutText({ track, start, end, text, phrases }: SpokenPiece): VoicedPiece {
  return { track, start, end, length: text.length, phrases };
}

/** Null for none. */
export function writePieces(pieces: VoicedPiece[]): string | null {
  if (pieces.length === 0) return null;
  return JSON.stringify(pieces.map((piece) => ({ ...piece, phrases: piece.phrases.map(plainVoice) })));
}

export function readPieces(stored: string | null): VoicedPiece[] {
  return stored ? piecesSchema.parse(JSON.parse(stored)) : [];
}
