import { defaultSpeakerName, type Transcript, type Word } from '../../protocol/transcripts.ts';
import { joinTexts, toNearestMillisecond } from '../../protocol/words.ts';
import type { SpeechModels } from '../models/types.ts';
import { isInaudible } from '../recognition/inaudible.ts';
import { moveWords } from '../recognition/words.ts';
import { attributeOverlaps } from '../speakers/overlaps.ts';
import type { AttributedUtterance, Diarization, Transcription } from '../types.ts';
import { MeetingLanguages } from './meeting-languages.ts';
import { OtherLanguageDetector } from './other-language.ts';

/** A pause up to this long belongs to the turn around it. */
const MAX_PAUSE_SECONDS = 1.5;
const COMFORTABLE_SECONDS = 15;
const MAX_SEGMENT_SECONDS = 30;

/** Utterances in a row by one speaker, as one segment of a transcript. */
export interface JoinedSegment {
  speakerId: number;
  start: number;
  end: number;
  text: string;
  /** Left out unless every utterance has them. */
  words?: Word[];
  utterances: AttributedUtterance[];
}

function hasRoom(segment: JoinedSegment, end: number): boolean {
  const endsSentence = /\p{Sentence_Terminal}\p{P}*$/u.test(segment.text);
  return end - segment.start <= (endsSentence ? COMFORTABLE_SECONDS : MAX_SEGMENT_SECONDS);
}

/** Joins each speaker's utterances into a sentence or a short paragraph. */
export function joinIntoSegments(utterances: AttributedUtterance[], seconds: number): JoinedSegment[] {
  const joined: JoinedSegment[] = [];
  for (const utterance of utterances) {
    const { speakerId, text } = utterance;
    const [start, end] = [
      toNearestMillisecond(utterance.start),
      toNearestMillisecond(Math.min(utterance.end, seconds)),
    ];
    const words = utterance.words && moveWords(utterance.words, (time) => Math.min(time, end));
    const last = joined.at(-1);
    const continuesTurn = last?.speakerId === speakerId && start - last.end <= MAX_PAUSE_SECONDS;
    if (continuesTurn && hasRoom(last, end)) {
      last.text = joinTexts([last.text, text]);
      last.words = last.words && words && [...last.words, ...words];
      last.end = end;
      last.utterances.push(utterance);
    } else {
      if (continuesTurn) last.end = start;
      joined.push({ speakerId, start, end, text, words, utterances: [utterance] });
    }
  }
  return joined;
}

export function toTranscript(
  { utterances, overlaps }: Pick<Diarization, 'utterances' | 'overlaps'>,
  seconds: number,
): Transcript {
  const joined = joinIntoSegments(utterances, seconds);
  const segments = joined.map(({ speakerId, start, end, text, words }) => ({
    speaker: defaultSpeakerName(speakerId),
    speaker_id: speakerId,
    start,
    end,
    text,
    ...(words && { words }),
  }));
  const onTracks = segments.map((segment, index) => ({ ...segment, track: joined[index]?.utterances[0]?.track }));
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
  const isWordless = 'files' in models.recogniser && found.utterances.every(({ text }) => isInaudible(text));
  const diarization = isWordless ? { utterances: [], overlaps: [], isCountDoubtful: false } : found;
  const { duration, ...rest } = toTranscript(diarization, seconds);
  const language = new MeetingLanguages().add(diarization.utterances).main(models);
  const { isOtherLanguage } = new OtherLanguageDetector(models).add(diarization.utterances).end();
  return { ...diarization, isOtherLanguage, transcript: { duration, language, ...rest } };
}
