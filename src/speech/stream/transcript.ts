import { defaultSpeakerName, type Transcript, type Word } from '../../protocol/transcripts.ts';
import { joinTexts, toNearestMillisecond } from '../../protocol/words.ts';
import type { SpeechModels } from '../models/types.ts';
import { isInaudible } from '../recognition/inaudible.ts';
import { moveWords } from '../recognition/words.ts';
import { attributeOverlaps } from '../speakers/overlaps.ts';
import type { Diarization, SpokenPiece, Transcription } from '../types.ts';
import { MeetingLanguages } from './meeting-languages.ts';
import { OtherLanguageWatch } from './other-language.ts';

/** A pause up to this long belongs to the turn around it. */
const LONGEST_PAUSE = 1.5;
const COMFORTABLE_SECONDS = 15;
const LONGEST_SECONDS = 30;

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
  const endsSentence = /\p{Sentence_Terminal}\p{P}*$/u.test(passage.text);
  return end - passage.start <= (endsSentence ? COMFORTABLE_SECONDS : LONGEST_SECONDS);
}

/** Joins each speaker's pieces into a sentence or a short paragraph. */
export function toPassages(pieces: SpokenPiece[], seconds: number): Passage[] {
  const passages: Passage[] = [];
  for (const piece of pieces) {
    const { speakerId, text } = piece;
    const [start, end] = [toNearestMillisecond(piece.start), toNearestMillisecond(Math.min(piece.end, seconds))];
    const words = piece.words && moveWords(piece.words, (time) => Math.min(time, end));
    const last = passages.at(-1);
    const continuesTurn = last?.speakerId === speakerId && start - last.end <= LONGEST_PAUSE;
    if (continuesTurn && hasRoom(last, end)) {
      last.text = joinTexts([last.text, text]);
      last.words = last.words && words && [...last.words, ...words];
      last.end = end;
      last.pieces.push(piece);
    } else {
      if (continuesTurn) last.end = start;
      passages.push({ speakerId, start, end, text, words, pieces: [piece] });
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
    start: toNearestMillisecond(start),
    end: toNearestMillisecond(end),
  }));
  return { duration: toNearestMillisecond(seconds), segments, ...(spans.length > 0 && { overlaps: spans }) };
}

export function toTranscription(found: Diarization, seconds: number, models: SpeechModels): Transcription {
  // Where no word at all was recognised, the detector has most likely been misled by music or a crowd.
  const isWordless = 'files' in models.recogniser && found.pieces.every(({ text }) => isInaudible(text));
  const diarization = isWordless ? { pieces: [], overlaps: [], isCountDoubtful: false } : found;
  const { duration, ...rest } = toTranscript(diarization, seconds);
  const language = new MeetingLanguages().add(diarization.pieces).main(models);
  const { isOtherLanguage } = new OtherLanguageWatch(models).add(diarization.pieces).end();
  return { ...diarization, isOtherLanguage, transcript: { duration, language, ...rest } };
}
