import { correctWords, spanOf } from '../../protocol/corrected-words.ts';
import type { EditedSegment, SegmentContent } from '../../protocol/corrections.ts';
import { MAX_SEGMENT_LENGTH } from '../../protocol/limits.ts';
import { retime } from '../../protocol/retime.ts';
import { toOneLine } from '../../protocol/text.ts';
import type { Word } from '../../protocol/transcripts.ts';
import { splitWords } from '../../protocol/words.ts';
import { ApiError } from '../http/errors.ts';
import type { SegmentRow } from '../platform/tables.ts';
import { readSentWords, readWords, writeWords } from '../transcripts/word-data.ts';

type Stored = Pick<SegmentRow, 'start' | 'end' | 'text' | 'words'>;

export function countCharacters(passages: { text: string }[]): number {
  return passages.reduce((sum, { text }) => sum + text.length, 0);
}

function within({ start, end }: SegmentContent, word: Word): Word {
  const clamp = (seconds: number): number => Math.min(end, Math.max(start, seconds));
  return { ...word, start: clamp(word.start), end: clamp(word.end) };
}

/** The passages are compared as one text, so that a word which is said on both sides of a split keeps its own time. */
function shareOut(before: Stored[], after: SegmentContent[]): (string | null)[] {
  // Far more than the page sends in one edit. Comparing it would hold up other users.
  const isTooLong = Math.max(countCharacters(before), countCharacters(after)) > MAX_SEGMENT_LENGTH;
  if (isTooLong || before.every(({ words }) => words === null)) return [];
  const earlier = before.flatMap((segment) => readWords(segment) ?? retime([], segment.text, segment));
  const words = correctWords(earlier, after.map(({ text }) => text).join(' '), spanOf([...before, ...after]));
  return after.map((passage, index) => {
    const own = words.splice(0, index === after.length - 1 ? words.length : splitWords(passage.text).length);
    return writeWords({ ...passage, words: own.map((word) => within(passage, word)) });
  });
}

function restored(passage: SegmentContent, sent: string | null): string | null {
  if (sent === null) return null;
  const words = readSentWords(passage.text, sent);
  if (words) return writeWords({ ...passage, words });
  throw new ApiError('invalid_request', 'The `word_times` of a passage do not fit its text. Send an undo unchanged.');
}

/** The stored words of each passage that an edit makes. */
export function wordsAfter(before: Stored[], after: EditedSegment[]): (string | null)[] {
  let shared: (string | null)[] | undefined;
  return after.map((passage, index) => {
    const { restore, start, end, text } = passage;
    if (restore?.word_times !== undefined) return restored(passage, restore.word_times);
    const same = before.find((one) => one.start === start && one.end === end && one.text === text);
    if (same) return same.words;
    shared ??= shareOut(before, after);
    return shared[index] ?? null;
  });
}

/** An undo's text is made one composed line when it comes back, like any other, and these must fit it then. */
export function wordsForUndo(segment: Stored): string | null {
  const text = toOneLine(segment.text);
  return text === segment.text ? segment.words : writeWords({ ...segment, text, words: readWords(segment) });
}
