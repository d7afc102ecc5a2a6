import type { Database } from '../platform/tables.ts';
import { rateTerms } from './frequency.ts';
import { loadHits } from './hits.ts';
import { termsOfQuestion } from './question.ts';
import { findScope } from './scope.ts';
import { lookUp } from './word-index.ts';

export interface RelevantSegment {
  recording_id: string;
  title: string;
  /** ISO 8601. */
  held_at: string;
  segment_id: number;
  speaker: string;
  start: number;
  text: string;
}

/** A word in more of the entries than this says little about a subject, so it is only a last resort. */
const COMMON_SHARE = 0.2;
/** Titles are ranked too, and then dropped. */
const ROOM_FOR_TITLES = 200;

/** Segments with any of a question's content words, best first. A word weighs more the rarer it is in what this user may read (A3). */
export async function findRelevant(
  db: Database,
  userId: string,
  question: string,
  { limit, among }: { limit: number; among?: string[] },
): Promise<RelevantSegment[]> {
  const meetingIds = among ?? (await findScope(db, userId)).meetingIds;
  const terms = termsOfQuestion(question);
  if (meetingIds.length === 0 || terms.length === 0) return [];

  const matches: number[][] = [];
  for (const term of (await rateTerms(db, terms, meetingIds)).reverse()) {
    if (term.share >= COMMON_SHARE && matches.some((ids) => ids.length > 0)) break;
    matches.push((await lookUp(db, [term], meetingIds)).flat());
  }

  const total = matches.reduce((sum, ids) => sum + ids.length, 0);
  const scores = new Map<number, number>();
  for (const ids of matches) {
    const weight = Math.log(1 + total / ids.length);
    for (const id of ids) scores.set(id, (scores.get(id) ?? 0) + weight);
  }
  // The sort is stable, so among equals the newer meeting stays first.
  const best = [...scores].sort((a, b) => b[1] - a[1]).map(([id]) => id);
  const hits = await loadHits(db, userId, best.slice(0, limit + ROOM_FOR_TITLES));
  return hits
    .flatMap(({ recording_id, title, held_at, segment_id, speaker, start, text }) =>
      segment_id === null ? [] : [{ recording_id, title, held_at, segment_id, speaker: speaker ?? '', start, text }],
    )
    .slice(0, limit);
}
