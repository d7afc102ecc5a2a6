import { setImmediate } from 'node:timers/promises';
import { type RawBuilder, type SqlBool, sql } from 'kysely';
import { inBatches } from '../platform/database.ts';
import { giveWay } from '../platform/pace.ts';
import type { Database } from '../platform/tables.ts';
import { rateTerms } from './frequency.ts';
import type { Scope } from './scope.ts';
import { holds, spellsAll, type Term, type TypedTerm } from './terms.ts';
import { lookUp } from './word-index.ts';

export interface Wanted extends Scope {
  terms: TypedTerm[];
  isTitlesOnly: boolean;
}

type Among = RawBuilder<SqlBool>;

const ENTRIES_A_QUERY = 5000;
const TEXTS_A_STEP = 50;
const MEETINGS_A_STEP = 4;
const CANDIDATES_A_STEP = 200;
/** Reading this many meetings costs about as much as a hard question to the index. */
const MEETINGS_WORTH_READING = 40;
/** With this many matches a meeting, the index would give far more than any page needs. */
const DENSE_MATCHES = 20;
/** Common terms are left out of a look-up for as long as this part of its candidates will still match. */
const MIN_YIELD = 0.05;

/** Splits the entries of some meetings into runs of ids, so that no query reads much. Most meetings make one run. */
async function inRuns(db: Database, meetingIds: string[], isTitlesOnly: boolean): Promise<Among[]> {
  const inMeetings = sql<SqlBool>`entries.recording_id in (${sql.join(meetingIds)})`;
  const ids = db.selectFrom('search_entries as entries').select('id').where(inMeetings).orderBy('id');
  const runs: Among[] = [];
  for (let from = 0; ; ) {
    const next = isTitlesOnly
      ? undefined
      : await ids.where('id', '>=', from).limit(1).offset(ENTRIES_A_QUERY).executeTakeFirst();
    if (!next) return [...runs, from === 0 ? inMeetings : sql`${inMeetings} and entries.id >= ${from}`];
    runs.push(sql`${inMeetings} and entries.id >= ${from} and entries.id < ${next.id}`);
    from = next.id;
  }
}

function inLists(ids: number[]): Among[] {
  return inBatches(ids, ENTRIES_A_QUERY).map((batch) => sql`entries.id in (${sql.join(batch)})`);
}

/** The first `count` entries or more whose own text has the terms, where folded words cannot tell. */
async function keepWellSpelled(db: Database, terms: TypedTerm[], ids: number[], count: number): Promise<number[]> {
  if (!terms.some(({ isLoose }) => isLoose)) return ids;
  const kept: number[] = [];
  for (const batch of inBatches(ids, TEXTS_A_STEP)) {
    const rows = await db
      .selectFrom('search_entries as entries')
      .innerJoin('recordings', 'recordings.id', 'entries.recording_id')
      .leftJoin('segments', 'segments.id', 'segment_id')
      .select(['entries.id', 'title', 'text'])
      .where('entries.id', 'in', batch)
      .execute();
    const texts = new Map(rows.map(({ id, title, text }) => [id, text ?? title]));
    kept.push(...batch.filter((id) => spellsAll(texts.get(id) ?? '', terms)));
    if (kept.length >= count) break;
    await giveWay();
  }
  return kept;
}

/** Those that match among some entries, by meeting and then by time. It may stop at `count` of them. */
async function check(
  db: Database,
  { terms, isWantedSpeaker, isTitlesOnly, meetingIds }: Wanted,
  parts: Among[],
  count: number,
): Promise<number[]> {
  let query = db
    .selectFrom('search_entries as entries')
    .leftJoin('segments', 'segments.id', 'segment_id')
    .select(['entries.id', 'entries.recording_id', 'start'])
    .where((row) => row.and(terms.map(holds)));
  if (isTitlesOnly) query = query.where('segment_id', 'is', null);
  if (isWantedSpeaker) {
    query = query.where(({ exists, selectFrom }) =>
      exists(
        selectFrom('speakers')
          .select('speakers.id')
          .whereRef('speakers.recording_id', '=', 'segments.recording_id')
          .whereRef('speakers.id', '=', 'segments.speaker_id')
          .where(isWantedSpeaker),
      ),
    );
  }
  const rows: { id: number; recording_id: string; start: number | null }[] = [];
  for (const [index, among] of parts.entries()) {
    if (index > 0) await giveWay();
    rows.push(...(await query.where(among).execute()));
  }
  // A title has no start, and comes first.
  rows.sort((a, b) => (a.start ?? -1) - (b.start ?? -1) || a.id - b.id);
  const byMeeting = new Map<string, number[]>(rows.map(({ recording_id }) => [recording_id, []]));
  for (const { id, recording_id } of rows) byMeeting.get(recording_id)?.push(id);
  const inOrder = meetingIds.flatMap((id) => byMeeting.get(id) ?? []);
  return keepWellSpelled(db, terms, inOrder, count);
}

/** A common term is slow to look up and rules out little, so it is left to `check`. */
async function tellingTerms(db: Database, { terms, meetingIds }: Wanted): Promise<Term[]> {
  if (terms.length === 1) return terms;
  const rated = await rateTerms(db, terms, meetingIds);
  let expectedYield = 1;
  return rated.filter(({ share }, index) => {
    expectedYield *= share;
    return expectedYield < MIN_YIELD || index === rated.length - 1;
  });
}

async function findByIndex(db: Database, wanted: Wanted, count: number): Promise<number[]> {
  const byMeeting = await lookUp(db, await tellingTerms(db, wanted), wanted.meetingIds);
  const found: number[] = [];
  let candidates: number[] = [];
  for (const [index, ids] of byMeeting.entries()) {
    candidates.push(...ids);
    if (candidates.length < CANDIDATES_A_STEP && index < byMeeting.length - 1) continue;
    found.push(...(await check(db, wanted, inLists(candidates), count - found.length)));
    if (found.length >= count) break;
    candidates = [];
    await setImmediate();
  }
  return found;
}

/**
 * The ids of the first `count` matching entries or more, in the order of the meetings.
 * An index is quick for rare words and slow for common ones, which a few meetings' own text supplies at once.
 * So meetings are read in order, until their matches prove so sparse that the index is the shorter way.
 */
export async function findMatches(db: Database, wanted: Wanted, count: number): Promise<number[]> {
  const { meetingIds, terms, isTitlesOnly } = wanted;
  const found: number[] = [];
  let read = 0;
  for (const batch of inBatches(meetingIds, isTitlesOnly ? CANDIDATES_A_STEP : MEETINGS_A_STEP)) {
    const runs = await inRuns(db, batch, isTitlesOnly);
    found.push(...(await check(db, { ...wanted, meetingIds: batch }, runs, count - found.length)));
    if (found.length >= count) break;
    // A late page reads many meetings, and must not hold up other requests.
    await setImmediate();
    read += batch.length;
    const perMeeting = found.length / read;
    const stillToRead = Math.min(meetingIds.length - read, (count - found.length) / perMeeting);
    const isSparse = stillToRead > MEETINGS_WORTH_READING && perMeeting < DENSE_MATCHES;
    if (isSparse && terms.length > 0 && !isTitlesOnly) {
      const rest = { ...wanted, meetingIds: meetingIds.slice(read) };
      return [...found, ...(await findByIndex(db, rest, count - found.length))];
    }
  }
  return found;
}
