import type { Database } from '../platform/tables.ts';
import { holds, type Term } from './terms.ts';

const SAMPLE_MEETINGS = 20;
const SAMPLE_ENTRIES = 1000;

export interface RatedTerm extends Term {
  /** The part of the sampled entries that hold it. */
  share: number;
}

/** Commonest first, judged by a sample of the first of these meetings. */
export async function rateTerms(db: Database, terms: Term[], meetingIds: string[]): Promise<RatedTerm[]> {
  const sample = db
    .selectFrom('search_entries')
    .select('words')
    .where('recording_id', 'in', meetingIds.slice(0, SAMPLE_MEETINGS))
    .limit(SAMPLE_ENTRIES);
  const counts = await db
    .selectFrom(sample.as('entries'))
    .select(({ fn }) => terms.map((term, n) => fn.countAll<number>().filterWhere(holds(term)).as(`term${n}`)))
    .executeTakeFirstOrThrow();
  return terms
    .map((term, n) => ({ ...term, share: Number(counts[`term${n}`]) / SAMPLE_ENTRIES }))
    .sort((a, b) => b.share - a.share);
}
