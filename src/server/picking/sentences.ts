import { toOneLine } from '../../protocol/text.ts';
import type { Segment } from '../../protocol/transcripts.ts';
import { joinTexts } from '../../protocol/words.ts';

export interface Spoken {
  speaker: string;
  start: number;
  text: string;
}

/** Speech without punctuation is cut at a space before this many characters. */
const LONGEST = 400;
const PIECE = new RegExp(`\\S.{0,${LONGEST - 1}}(?=\\s|$)|\\S{1,${LONGEST}}`, 'gu');
const MAX_PAUSE_SECONDS = 2;
const FINISHED = /\p{Sentence_Terminal}['"”’)」]*$/u;
const TITLE = /\b(Mr|Mrs|Ms|Dr|Prof|St|vs)\.$/;
const segmenter = new Intl.Segmenter('en', { granularity: 'sentence' });

function split({ speaker, start, end, text: raw }: Segment, nextStart: number): Spoken[] {
  const text = toOneLine(raw);
  // A moment stays before the next segment's start, where it would be taken for another speaker's.
  const momentAt = (index: number): number =>
    Math.max(start, Math.min(start + ((end - start) * index) / text.length, nextStart - 0.01));
  return [...segmenter.segment(text)].flatMap(({ segment, index }) =>
    [...segment.matchAll(PIECE)].map((piece) => ({
      speaker,
      start: momentAt(index + piece.index),
      text: piece[0].trim(),
    })),
  );
}

/** Whole sentences, also where subtitles or a pause have spread one over several segments. */
export function sentencesOf(segments: Segment[]): Spoken[] {
  const sentences: Spoken[] = [];
  for (const [index, segment] of segments.entries()) {
    const pause = segment.start - (segments[index - 1]?.end ?? 0);
    for (const [place, piece] of split(segment, segments[index + 1]?.start ?? Infinity).entries()) {
      const last = sentences.at(-1);
      const fits = last?.speaker === piece.speaker && last.text.length + piece.text.length < LONGEST;
      const mayGoOn = place === 0 && pause < MAX_PAUSE_SECONDS;
      if (fits && (TITLE.test(last.text) || (mayGoOn && !FINISHED.test(last.text))))
        last.text = joinTexts([last.text, piece.text]);
      else sentences.push(piece);
    }
  }
  return sentences;
}

/** A speaker's sentences in runs that are short enough to cite. */
export function passagesOf(segments: Segment[]): Spoken[] {
  const starts = new Set(segments.map(({ start }) => start));
  const passages: Spoken[] = [];
  for (const sentence of sentencesOf(segments)) {
    const last = passages.at(-1);
    const goesOn = last?.speaker === sentence.speaker && !starts.has(sentence.start);
    if (goesOn && last.text.length + sentence.text.length < LONGEST) last.text = joinTexts([last.text, sentence.text]);
    else passages.push(sentence);
  }
  return passages;
}
