import type { OverlapSpan } from '../../../protocol/transcripts.ts';

export const COLUMNS = 600;

/** Who talks in the middle of each column, so that a day-long meeting draws as quickly as a short one. At most two. */
export function speakersByColumn(spans: OverlapSpan[], duration: number): number[][] {
  const columns = Array.from({ length: COLUMNS }, (): number[] => []);
  const columnAt = (seconds: number): number => Math.round((seconds / duration) * COLUMNS);
  for (const { speaker_id, start, end } of spans) {
    for (const speakerIds of columns.slice(columnAt(start), columnAt(end))) {
      if (speakerIds.length < 2 && !speakerIds.includes(speaker_id)) speakerIds.push(speaker_id);
    }
  }
  return columns;
}
