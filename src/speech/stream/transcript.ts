import { defaultSpeakerName, type Transcript, type Word } from '../../protocol/transcripts.ts';
import { joinTexts } from '../../protocol/words.ts';
import { attributeOverlaps } from '../speakers/overlaps.ts';
import type { Diarization, SpokenPiece } from '../types.ts';

/** A pause up to this long belongs to the turn around it. */
const LONGEST_PAUSE = 1.5;
const COMFORTABLE_SECONDS = 15;
const LONGEST_SECONDS = 30;

function toMilliseconds(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}

/** Pieces in a row by one speaker, as one segment of a transcript. */
export interface Passage {
  speakerId: number;
  start: number;
  end: number;
  text: string;
  /** Left out unless every piece has them. */
  words?: Word[];
  pieces: SpokenPiece[];
}

function hasRoom(passage: Passage, end: number): boolean {
  const endsSentence = /[.?!]["”']?$/.test(passage.text);
  return end - passage.start <= (endsSentence ? COMFORTABLE_SECONDS : LONGEST_SECONDS);
}

/** Joins each speaker's pieces into a sentence or a short paragraph. */
export function toPassages(pieces: SpokenPiece[], seconds: number): Passage[] {
  const passages: Passage[] = [];
  for (const piece of pieces) {
    const { speakerId, text } = piece;
    const [start, end] = [toMilliseconds(piece.start), toMilliseconds(Math.min(piece.end, seconds))];
    const last = passages.at(-1);
    const continuesTurn = last?.speakerId === speakerId && start - last.end <= LONGEST_PAUSE;
    if (continuesTurn && hasRoom(last, end)) {
      last.text = joinTexts([last.text, text]);
      last.words = last.words && piece.words && [...last.words, ...piece.words];
      last.end = end;
      last.pieces.push(piece);
    } else {
      if (continuesTurn) last.end = start;
      passages.push({ speakerId, start, end, text, words: piece.words, pieces: [piece] });
    }
  }
  return passages;
}

export function toTranscript(
  { pieces, overlaps }: Pick<Diarization, 'pieces' | 'overlaps'>,
  seconds: number,
): Transcript {
  const passages = toPassages(pieces, seconds);
  const segments = passages.map(({ speakerId, start, end, text, words }) => ({
    speaker: defaultSpeakerName(speakerId),
    speaker_id: speakerId,
    start,
    end,
    text,
    ...(words && { words }),
  }));
  const onTracks = segments.map((segment, index) => ({ ...segment, track: passages[index]?.pieces[0]?.track }));
  const spans = attributeOverlaps(overlaps, onTracks).map(({ speaker_id, start, end }) => ({
    speaker: defaultSpeakerName(speaker_id),
    speaker_id,
    start: toMilliseconds(start),
    end: toMilliseconds(end),
  }));
  return { duration: toMilliseconds(seconds), segments, ...(spans.length > 0 && { overlaps: spans }) };
}
