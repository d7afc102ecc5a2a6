import { toOneLine } from '../../protocol/text.ts';
import type { Segment } from '../../protocol/transcripts.ts';
import { joinTexts } from '../../protocol/words.ts';

export interface Spoken {
  speaker: string;
  start: number;
  text: string;
}

/** Speech without punctuation is cut at a space before this many characters. */
const MAX_CHARACTERS = 400;
const PART = new RegExp(`\\S.{0,${MAX_CHARACTERS - 1}}(?=\\s|$)|\\S{1,${MAX_CHARACTERS}}`, 'gu');
/** With no full stops to go by, the end of a segment is the best guess at the end of a sentence. */
const MAX_UNPUNCTUATED_CHARACTERS = 140;
const MAX_PAUSE_SECONDS = 2;
/** Listeners say "yeah" and "right" in the middle of a sentence, and it goes on. */
const MAX_INTERJECTION_CHARACTERS = 20;
const MAX_INTERRUPTION_SECONDS = 4;
const GOES_ON = /^(?:\p{Ll}|I\b)/u;
export const FINISHED = /\p{Sentence_Terminal}['"”’)」]*$/u;
const TITLE = /\b(Mr|Mrs|Ms|Dr|Prof|St|vs)\.$/;
const segmenter = new Intl.Segmenter('en', { granularity: 'sentence' });

function split({ speaker, start, end, text: raw }: Segment, nextStart: number): Spoken[] {
  const text = toOneLine(raw);
  // A moment stays before the next segment's start, where it would be taken for another speaker's.
  const momentAt = (index: number): number =>
    Math.max(start, Math.min(start + ((end - start) * index) / text.length, nextStart - 0.01));
  return [...segmenter.segment(text)].flatMap(({ segment, index }) =>
    [...segment.matchAll(PART)].map((part) => ({
      speaker,
      start: momentAt(index + part.index),
      text: part[0].trim(),
    })),
  );
}

function joinParts(segments: Segment[], maxCharacters: number, spansInterjections: boolean): Spoken[] {
  const sentences: Spoken[] = [];
  const latest = new Map<string, { sentence: Spoken; end: number }>();
  for (const [index, segment] of segments.entries()) {
    const { speaker, start, end, text } = segment;
    for (const [place, part] of split(segment, segments[index + 1]?.start ?? Infinity).entries()) {
      const own = latest.get(speaker);
      const pause = start - (own?.end ?? 0);
      const isUnbroken = segments[index - 1]?.speaker === speaker && pause < MAX_PAUSE_SECONDS;
      const isResumed = spansInterjections && pause < MAX_INTERRUPTION_SECONDS && GOES_ON.test(part.text);
      const said = own?.sentence.text ?? '';
      const goesOn = TITLE.test(said) || (place === 0 && (isUnbroken || isResumed) && !FINISHED.test(said));
      const joins = own && goesOn && said.length + part.text.length < maxCharacters;
      if (joins) own.sentence.text = joinTexts([said, part.text]);
      else sentences.push(part);
      latest.set(speaker, { sentence: joins ? own.sentence : part, end });
    }
    if (spansInterjections && text.length <= MAX_INTERJECTION_CHARACTERS) continue;
    for (const other of latest.keys()) if (other !== speaker) latest.delete(other);
  }
  return sentences;
}

/** Whole sentences, also where subtitles, a pause or a listener's "yeah" have spread one over several segments. */
export function sentencesOf(segments: Segment[]): Spoken[] {
  const isPunctuated = segments.some(({ text }) => FINISHED.test(text));
  return joinParts(segments, isPunctuated ? MAX_CHARACTERS : MAX_UNPUNCTUATED_CHARACTERS, true);
}

/** A speaker's sentences in runs that are short enough to cite. */
export function passagesOf(segments: Segment[]): Spoken[] {
  const starts = new Set(segments.map(({ start }) => start));
  const passages: Spoken[] = [];
  for (const sentence of joinParts(segments, MAX_CHARACTERS, false)) {
    const last = passages.at(-1);
    const goesOn = last?.speaker === sentence.speaker && !starts.has(sentence.start);
    if (goesOn && last.text.length + sentence.text.length < MAX_CHARACTERS)
      last.text = joinTexts([last.text, sentence.text]);
    else passages.push(sentence);
  }
  return passages;
}
