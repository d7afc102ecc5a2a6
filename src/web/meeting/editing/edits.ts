import type { SegmentContent } from '../../../protocol/corrections.ts';
import { retime } from '../../../protocol/retime.ts';
import type { Segment } from '../../../protocol/transcripts.ts';
import { joinTexts, splitWords } from '../../../protocol/words.ts';
import type { Edit } from '../../api/corrections.ts';

/** The server has the words' times already, and they are several times the size of the text. */
function bare({ speaker_id, start, end, text }: SegmentContent): SegmentContent {
  return { speaker_id, start, end, text };
}

export function isSameSegment(a: SegmentContent, b: SegmentContent): boolean {
  return a.speaker_id === b.speaker_id && a.start === b.start && a.end === b.end && a.text === b.text;
}

/** A segment that is left without words goes. */
export function retype(segment: SegmentContent, text: string): Edit {
  return { before: [bare(segment)], after: text.trim() ? [{ ...bare(segment), text }] : [] };
}

export function reassign(segment: SegmentContent, speaker_id: number, text = segment.text): Edit {
  return { before: [bare(segment)], after: [{ ...bare(segment), speaker_id, text }] };
}

export function canSplit(text: string, at: number): boolean {
  return text.slice(0, at).trim() !== '' && text.slice(at).trim() !== '';
}

/** When the word after the cursor begins. Without word times, the time is shared out by the length of the text. */
function timeAt({ start, end, words }: Segment, text: string, at: number): number {
  const [head, tail] = [text.slice(0, at), text.slice(at)];
  const next = words && retime(words, `${head} ${tail}`, { start, end })[splitWords(head).length];
  return next?.start ?? Number((start + ((end - start) * at) / text.length).toFixed(3));
}

export function split(segment: Segment, text: string, at: number, secondSpeakerId: number): Edit {
  const { start, end } = segment;
  const middle = Math.min(end, Math.max(start, timeAt(segment, text, at)));
  return {
    before: [bare(segment)],
    after: [
      { ...bare(segment), end: middle, text: text.slice(0, at) },
      { speaker_id: secondSpeakerId, start: middle, end, text: text.slice(at) },
    ],
  };
}

/** The first one's speaker gets both. */
export function join(first: SegmentContent, second: SegmentContent, text = second.text): Edit {
  return {
    before: [bare(first), bare(second)],
    after: [{ ...bare(first), end: Math.max(first.end, second.end), text: joinTexts([first.text, text.trim()]) }],
  };
}

/** The replacement is plain text. With `onlyAt`, just the match that starts there is replaced. */
export function replace(segment: SegmentContent, pattern: RegExp, replacement: string, onlyAt?: number): Edit {
  const text = segment.text.replace(pattern, (found: string, at: number) =>
    onlyAt === undefined || at === onlyAt ? replacement : found,
  );
  return retype(segment, replacement ? text : text.replace(/ {2,}/g, ' '));
}
