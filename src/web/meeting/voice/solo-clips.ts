import type { OverlapSpan, Segment } from '../../../protocol/transcripts.ts';

const CLIP_SECONDS = 5;
const MIN_CLIP_SECONDS = 0.5;
/** The ends of a turn are where its neighbours are most likely to be heard. Short turns give up a tenth at each. */
const EDGE_SECONDS = 0.5;
/** Different words a second, in talk that is more than "yeah, yeah". */
const FLUENT_RATE = 1.5;
/** Scripts without spaces count by the character. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{M}]+/gu;

export interface Clip {
  start: number;
  end: number;
}

/** What is left of a segment without the talk of others, which is in order. */
function stretchesAlone(segment: Clip, others: Clip[]): Clip[] {
  const stretches: Clip[] = [];
  let start = segment.start;
  for (const other of others) {
    if (other.start >= segment.end) break;
    if (other.start > start) stretches.push({ start, end: other.start });
    start = Math.max(start, other.end);
  }
  return start < segment.end ? [...stretches, { start, end: segment.end }] : stretches;
}

/** As many clips as fit, around the middle of the stretch. */
function clipsIn({ start, end }: Clip): Clip[] {
  const usable = end - start - 2 * Math.min(EDGE_SECONDS, (end - start) / 10);
  if (usable < MIN_CLIP_SECONDS) return [];
  const seconds = Math.min(CLIP_SECONDS, usable);
  const count = Math.floor(usable / seconds);
  const first = (start + end - count * seconds) / 2;
  return Array.from({ length: count }, (_, n) => ({ start: first + n * seconds, end: first + (n + 1) * seconds }));
}

/** From 0 to 1. */
function fluencyOf({ start, end, text }: Segment): number {
  const words = new Set(text.toLowerCase().match(WORD));
  return Math.min(1, words.size / (end - start) / FLUENT_RATE);
}

/** Clips in which only this speaker talks. Long ones with real words come first, and each stretch before any repeats. */
export function soloClips(speakerId: number, segments: Segment[], overlaps: OverlapSpan[]): Clip[] {
  const others = [...segments, ...overlaps]
    .filter(({ speaker_id }) => speaker_id !== speakerId)
    .sort((a, b) => a.start - b.start);
  return segments
    .filter(({ speaker_id }) => speaker_id === speakerId)
    .flatMap((segment) => {
      const weight = 1 + 2 * fluencyOf(segment);
      return stretchesAlone(segment, others).flatMap((stretch) =>
        clipsIn(stretch).map((clip, place) => ({ clip, place, worth: Math.round(weight * (clip.end - clip.start)) })),
      );
    })
    .sort((a, b) => b.worth - a.worth || a.place - b.place)
    .map(({ clip }) => clip);
}
