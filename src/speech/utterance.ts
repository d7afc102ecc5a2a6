import type { Word } from '../protocol/transcripts.ts';
import type { Phrase } from './speakers/voice.ts';

/** Somebody talks over an utterance. */
export interface Interjection {
  start: number;
  end: number;
  /** A moment at which the same person has the floor, if the segmenter heard one. */
  speaksAt: number | null;
}

/** What seems to be one person's speech at a stretch. Times are seconds of the recording. */
export interface Utterance {
  start: number;
  end: number;
  text: string;
  /** The parts of the text. */
  words?: Word[];
  language?: string;
  /** As in a `Hypothesis`. */
  nonEnglishLogOdds?: number;
  /** How it sounded, a few words at a time. */
  phrases: Phrase[];
  /** Those that begin in it. */
  interjections?: Interjection[];
}
