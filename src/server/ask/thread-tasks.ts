import { transcriptOf } from '../transcripts/json-bytes.ts';
import type { Query } from './question.ts';
import { type MeetingText, type Ranking, rankPassages } from './rank.ts';
import type { Likeness } from './scores.ts';

export function rankInTranscripts(
  meetings: { transcript: Uint8Array; notes: MeetingText['notes'] }[],
  query: Query,
  likenesses: Likeness[],
): Promise<Ranking> {
  const texts = meetings.map(({ transcript, notes }) => ({ segments: transcriptOf(transcript).segments, notes }));
  return rankPassages(texts, query, likenesses);
}
