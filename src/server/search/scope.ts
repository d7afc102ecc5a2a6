import { type Expression, type SqlBool, sql } from 'kysely';
import type { SearchQuery } from '../../protocol/search.ts';
import type { Database } from '../platform/tables.ts';
import { readableBy } from '../recordings/permissions.ts';
import { speakerNameFor } from '../recordings/visible-names.ts';
import { foldedWordsOf } from '../search-index/words.ts';

type Filters = Pick<SearchQuery, 'person' | 'tag' | 'from' | 'to'>;

/** Where a search looks. */
export interface Scope {
  /** Newest first. */
  meetingIds: string[];
  /** Only what these speakers said. A condition for a query on `speakers`. */
  isWantedSpeaker?: Expression<SqlBool>;
}

function spaced(name: string): string {
  return ` ${foldedWordsOf(name).join(' ')} `;
}

/** One of the user's people goes by their whole name, which finds them in shared meetings too. Typed words may be part of one. */
async function namesFor(db: Database, userId: string, person: string): Promise<string[]> {
  const known = await db
    .selectFrom('people')
    .select('name')
    .where('owner_id', '=', userId)
    .where('id', '=', person.toLowerCase())
    .executeTakeFirst();
  if (known) return [known.name];
  const wanted = spaced(person);
  const all = await db.selectFrom('speakers').select(speakerNameFor(userId).as('name')).distinct().execute();
  return [person, ...all.map(({ name }) => name).filter((name) => wanted.trim() && spaced(name).includes(wanted))];
}

function endOf(dayOrTime: string): number {
  return Date.parse(dayOrTime.includes('T') ? dayOrTime : `${dayOrTime}T23:59:59.999Z`);
}

export async function findScope(db: Database, userId: string, { person, tag, from, to }: Filters = {}): Promise<Scope> {
  const names = person === undefined ? undefined : await namesFor(db, userId, person);
  const isWantedSpeaker = names && sql<SqlBool>`${speakerNameFor(userId)} in (${sql.join(names)})`;
  let query = db.selectFrom('recordings').select('id').where(readableBy(userId));
  if (isWantedSpeaker)
    query = query.where('id', 'in', db.selectFrom('speakers').select('recording_id').where(isWantedSpeaker));
  if (tag) query = query.where('id', 'in', db.selectFrom('tags').select('recording_id').where('tag', '=', tag));
  if (from) query = query.where('held_at', '>=', Date.parse(from));
  if (to) query = query.where('held_at', '<=', endOf(to));
  const rows = await query.orderBy('held_at', 'desc').orderBy('id', 'desc').execute();
  return { meetingIds: rows.map(({ id }) => id), isWantedSpeaker };
}
