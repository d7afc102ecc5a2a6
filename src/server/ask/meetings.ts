// Which of a user's meetings a question is about.
import { type SelectQueryBuilder, sql } from 'kysely';
import { findByMeaning } from '../meaning/find.ts';
import type { Database, Tables } from '../platform/tables.ts';
import { readableBy } from '../recordings/permissions.ts';
import { speakerNameFor } from '../recordings/visible-names.ts';
import { findRelevant } from '../search/relevant.ts';
import type { Services } from '../services.ts';
import { dayNumberIn, findPeriod, type Period } from './periods.ts';
import { isFollowUp, type Query, textOf } from './question.ts';

const MAX_MEETINGS = 6;
const MAX_HITS = 60;
/** Each hit gives its meeting one part in its rank plus this. */
const RANK_OFFSET = 3;
const DAY_MS = 24 * 60 * 60 * 1000;

const idsOf = (rows: { id: string }[]): string[] => rows.map(({ id }) => id);

function readable(db: Database, userId: string): SelectQueryBuilder<Tables, 'recordings', { id: string }> {
  return db.selectFrom('recordings').select('recordings.id').where(readableBy(userId));
}

/** As this user may see them, in one meeting or in all that they may read. */
export async function findSpeakerNames(db: Database, userId: string, recordingId?: string): Promise<string[]> {
  const speakers = await db
    .selectFrom('speakers')
    .select(speakerNameFor(userId).as('name'))
    .where('recording_id', 'in', recordingId ? [recordingId] : readable(db, userId))
    .distinct()
    .execute();
  return speakers.map(({ name }) => name);
}

/** Meetings to look in, the newest first, and the conversation to look with. */
export interface Scope {
  meetingIds: string[];
  questions: string[];
}

/** The meetings of the days that are named, and then all of them if those words may mean something else. */
export async function findScopes(
  db: Database,
  userId: string,
  conversation: string[],
  timeZone: string,
): Promise<Scope[]> {
  const dayOf = dayNumberIn(timeZone);
  const read = conversation.map((question) => findPeriod(question, dayOf(Date.now())));
  const period = read.reduce<Period | null>(
    (before, own) => own.period ?? (isFollowUp(own.rest) ? before : null),
    null,
  );
  const questions = read.map(({ rest }) => rest);
  const all = await readable(db, userId)
    .select(['held_at', 'status'])
    .orderBy('held_at', 'desc')
    .orderBy('id', 'desc')
    .execute();
  if (period === null) return [{ meetingIds: idsOf(all), questions }];
  if (period === 'latest')
    return [{ meetingIds: idsOf(all.filter(({ status }) => status === 'ready').slice(0, 1)), questions }];
  const { fromDay, toDay, mayBeSubject } = period;
  const within = all
    // No time zone is a whole day from UTC, and working out the exact day is slow.
    .filter(({ held_at }) => held_at > (fromDay - 1) * DAY_MS && held_at < (toDay + 1) * DAY_MS)
    .filter(({ held_at }) => dayOf(held_at) >= fromDay && dayOf(held_at) < toDay);
  const named = { meetingIds: idsOf(within), questions };
  return mayBeSubject ? [named, { meetingIds: idsOf(all), questions: conversation }] : [named];
}

async function withSpeakers(db: Database, userId: string, meetingIds: string[], speakers: string[]): Promise<string[]> {
  if (speakers.length === 0) return [];
  const rows = await db
    .selectFrom('speakers')
    .select('recording_id')
    .where(sql<boolean>`${speakerNameFor(userId)} in (${sql.join(speakers)})`)
    .execute();
  const attended = new Set(rows.map(({ recording_id }) => recording_id));
  return meetingIds.filter((id) => attended.has(id));
}

/** Of `meetingIds`, which the user may read. Those in which the person asked after spoke come first. */
export async function chooseMeetings(
  services: Services,
  userId: string,
  meetingIds: string[],
  query: Query,
): Promise<string[]> {
  const { db } = services;
  const attended = await withSpeakers(db, userId, meetingIds, query.speakers);
  if (query.subjects.length === 0) return (attended.length > 0 ? attended : meetingIds).slice(0, MAX_MEETINGS);

  const words = query.subjects.flatMap((subject) => subject.words).join(' ');
  const votes = new Map<string, number>();
  for (const among of attended.length > 0 ? [attended, meetingIds] : [meetingIds]) {
    const byWords = await findRelevant(db, userId, words, { limit: MAX_HITS, among });
    const byMeaning = (await findByMeaning(services, textOf(query), among, MAX_HITS)) ?? [];
    for (const [rank, { recording_id }] of [...byWords.entries(), ...byMeaning.entries()]) {
      votes.set(recording_id, (votes.get(recording_id) ?? 0) + 1 / (rank + RANK_OFFSET));
    }
  }
  const best = [...votes].sort(([, a], [, b]) => b - a);
  return best.slice(0, MAX_MEETINGS).map(([id]) => id);
}
