import type { Word } from '../../protocol/transcripts.ts';

export interface Span {
  start: number;
  end: number;
}

/** A part of a text, which may be more or less than a word, with whatever the file knows of its times. */
export type Token = Pick<Word, 'text'> & Partial<Word>;

/** What a file has under one time. */
export interface Cue extends Span {
  lines: string[];
  /** If the file gives it apart from the text. */
  name?: string;
  tokens?: Token[];
}

export interface Turn extends Span {
  /** Empty if the file does not say. */
  name: string;
  text: string;
  /** All of the text, if the file has their times. */
  words?: Word[];
}
