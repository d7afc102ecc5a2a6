import type { SegmentContent } from '../../protocol/corrections.ts';
import { spreadWords } from '../../protocol/retime.ts';
import type { Segment } from '../../protocol/transcripts.ts';
import { locateWords, splitWords } from '../../protocol/words.ts';
import type { Edit } from '../api/corrections.ts';

type Times = Pick<SegmentContent, 'start' | 'end'>;

function sharedSeconds(a: Times, b: Times): number {
  return Math.min(a.end, b.end) - Math.max(a.start, b.start);
}

/** The words of a segment whose middles lie in a stretch of it, if there are any. */
function partOf(segment: Segment, { start, end }: Times): SegmentContent[] {
  const { speaker_id, text } = segment;
  const texts = splitWords(text).map(({ from, to }) => text.slice(from, to));
  const words = segment.words ?? spreadWords(texts, segment);
  const middles = words.map((word) => (word.start + word.end) / 2);
  const places = locateWords(text, words).filter((_, at) => start < (middles[at] ?? 0) && (middles[at] ?? 0) < end);
  return places.length > 0 ? [{ speaker_id, start, end, text: text.slice(places[0]?.from, places.at(-1)?.to) }] : [];
}

/** Turns an edit of a transcript that has been replaced into one of the same stretch of the new transcript. */
export function carryEdit({ before, after }: Edit, earlierSpeakerId: number, segments: Segment[]): Edit {
  const stretch = {
    start: Math.min(...before.map(({ start }) => start)),
    end: Math.max(...before.map(({ end }) => end)),
  };
  const during = segments.filter((segment) => sharedSeconds(segment, stretch) > 0);
  const main = during.toSorted((a, b) => sharedSeconds(b, stretch) - sharedSeconds(a, stretch))[0];
  const speakerId = main?.speaker_id ?? earlierSpeakerId;
  // What somebody else says at the same time stays.
  const isAside = (segment: Segment): boolean =>
    segment.speaker_id !== speakerId && during.some((one) => one !== segment && sharedSeconds(one, segment) > 0);
  const replaced = during.filter((segment) => !isAside(segment));
  return {
    before: replaced,
    after: [
      ...replaced.flatMap((segment) => partOf(segment, { start: segment.start, end: stretch.start })),
      ...after.map((part) => (part.speaker_id === earlierSpeakerId ? { ...part, speaker_id: speakerId } : part)),
      ...replaced.flatMap((segment) => partOf(segment, { start: stretch.end, end: segment.end })),
    ],
  };
}
