import type { ByteRange } from '../../protocol/recordings.ts';

/** The parts of `whole` that no range covers. The ranges are sorted and do not overlap. */
export function gapsIn(whole: ByteRange, ranges: ByteRange[]): ByteRange[] {
  const gaps: ByteRange[] = [];
  let position = whole.start;
  for (const { start, end } of ranges) {
    if (start >= whole.end) break;
    if (start > position) gaps.push({ start: position, end: start });
    position = Math.max(position, end);
  }
  if (position < whole.end) gaps.push({ start: position, end: whole.end });
  return gaps;
}

/** Joins sorted ranges that touch. */
export function joinRanges(ranges: ByteRange[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const { start, end } of ranges) {
    const last = joined.at(-1);
    if (last?.end === start) last.end = end;
    else joined.push({ start, end });
  }
  return joined;
}

export function overlapOf(a: ByteRange, b: ByteRange): ByteRange {
  return { start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) };
}
