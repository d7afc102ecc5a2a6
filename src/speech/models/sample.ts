// What a model must make of the sample meeting.

import { packagePath } from '../../package-files.ts';
import type { Transcript } from '../../protocol/transcripts.ts';

export const SAMPLE_MEETING = packagePath('assets', 'sample-meeting.opus');

export interface ExpectedWords {
  /** Words with one spelling only. */
  keyWords: string[];
  wordCount: number;
}

export const SAMPLE_OPENING_SECONDS = 4.8;
export const SAMPLE_OPENING: ExpectedWords = {
  keyWords: ['morning', 'today', 'decide', 'new', 'ready'],
  wordCount: 15,
};
export const WHOLE_MEETING: ExpectedWords = {
  keyWords: (
    'morning decide search problems customers screen understand important improve calendar summer people budget ' +
    'decision deadline friday report wednesday changed monday'
  ).split(' '),
  wordCount: 183,
};

/** The middle of each turn in seconds, and who speaks then. */
const TURNS: [seconds: number, speaker: string][] = [
  [2, 'slt'],
  [9, 'rms'],
  [16, 'awb'],
  [23, 'slt'],
  [29, 'rms'],
  [36, 'awb'],
  [42, 'slt'],
  [47, 'rms'],
  [53, 'awb'],
  [58, 'slt'],
];
const MIN_RIGHT_SHARE = 0.8;

/** Why `text` is not what was said; null if it is. */
export function findWordFault(text: string, { keyWords, wordCount }: ExpectedWords): string | null {
  const words: string[] = text.toLowerCase().match(/[\p{L}']+/gu) ?? [];
  const found = keyWords.filter((word) => words.includes(word)).length;
  if (found < MIN_RIGHT_SHARE * keyWords.length) return `it found only ${found} of ${keyWords.length} key words`;
  return words.length > 1.5 * wordCount ? `it wrote ${words.length} words where ${wordCount} were said` : null;
}

function commonestOf<Item>(items: Item[]): Item | undefined {
  const countOf = (item: Item): number => items.filter((other) => other === item).length;
  return items.toSorted((a, b) => countOf(b) - countOf(a))[0];
}

/** Why the transcript's speakers are not the sample's; null if they are. */
export function findSpeakerFault({ segments }: Transcript): string | null {
  const heard = TURNS.map(([seconds]) => segments.find(({ end }) => end >= seconds)?.speaker_id);
  const speakers = [...new Set(TURNS.map(([, speaker]) => speaker))];
  const commonest = speakers.map((speaker) => commonestOf(heard.filter((_, turn) => TURNS[turn]?.[1] === speaker)));
  const rightTurns = TURNS.filter(([, speaker], turn) => heard[turn] === commonest[speakers.indexOf(speaker)]).length;
  if (new Set(commonest).size === speakers.length && rightTurns >= MIN_RIGHT_SHARE * TURNS.length) return null;
  return `it mixed up the three speakers, and heard ${new Set(heard).size}`;
}
