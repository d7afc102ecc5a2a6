import { findTerms } from '../glossary/glossary.ts';
import type { Database } from '../platform/tables.ts';

const MAX_HINTS = 100;

/** What may be said in a user's meetings: their glossary, and then their people, those met last first. */
export async function findHints(db: Database, ownerId: string): Promise<string[]> {
  const terms = await findTerms(db, ownerId);
  const people = await db
    .selectFrom('people')
    .innerJoin('speakers', 'person_id', 'people.id')
    .innerJoin('recordings', 'recordings.id', 'recording_id')
    .select('people.name')
    .where('people.owner_id', '=', ownerId)
    .where('binned_at', 'is', null)
    .groupBy('people.name')
    .orderBy(({ fn }) => fn.max('held_at'), 'desc')
    .orderBy('people.name')
    .limit(MAX_HINTS)
    .execute();
  return [...new Set([...terms.map(({ term }) => term), ...people.map(({ name }) => name)])].slice(0, MAX_HINTS);
}
