// Word times for a recogniser that gives none.
import { retime } from '../../protocol/retime.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { toSeconds } from '../signal/frames.ts';

/** With fewer in common, the two hypotheses are not of one language, and what they share is chance. */
const MIN_COMMON_SHARE = 0.3;

function spreadOverSpeech(text: string, speech: Uint8Array): Word[] {
  const spoken = [...speech.keys()].filter((frame) => speech[frame]);
  const frameAt = (position: number): number => spoken[Math.min(spoken.length - 1, Math.floor(position))] ?? 0;
  return retime([], text, { start: 0, end: spoken.length }).map((word) => ({
    ...word,
    start: toSeconds(frameAt(word.start)),
    end: toSeconds(frameAt(word.end)),
  }));
}

/** Takes the times of the same words as the built-in model `heard` them, or else shares the speech out by length. */
export function estimateTimes(text: string, heard: Word[], speech: Uint8Array): Word[] {
  const fold = (word: Word): string => word.text.toLowerCase().replace(/\p{P}/gu, '');
  const plain = heard.map(({ start, end, text: own }) => ({ start, end, text: own }));
  const words = retime(plain, text, { start: 0, end: toSeconds(speech.length) });
  const anchors = new Set(plain.map((word) => `${word.start} ${fold(word)}`));
  const shared = words.filter((word) => anchors.has(`${word.start} ${fold(word)}`));
  return shared.length >= MIN_COMMON_SHARE * words.length ? words : spreadOverSpeech(text, speech);
}
