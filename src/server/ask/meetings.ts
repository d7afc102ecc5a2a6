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

/** Gives the meetings of the days that are named, the newest first, and the questions without those words. */
export async function narrowByPeriod(
  db: Database,
  userId: string,
  conversation: string[],
  timeZone: string,
): Promise<{ meetingIds: string[]; questions: string[] }> {
  const dayOf = dayNumberIn(timeZone);
  const read = conversation.map((question) => findPeriod(question, dayOf(Date.now())));
  const period = read.reduce<Period | null>(
    (before, own) => own.period ?? (isFollowUp(own.rest) ? before : null),
    null,
  );
  const questions = read.map(({ rest }) => rest);
  const newestFirst = readable(db, userId).select('held_at').orderBy('held_at', 'desc').orderBy('id', 'desc');
  if (period === null || period === 'latest') {
    const meetings = await (period ? newestFirst.where('status', '=', 'ready').limit(1) : newestFirst).execute();
    return { meetingIds: idsOf(meetings), questions };
  }
  // No time zone is a whole day from UTC.
  const near = await newestFirst
    .where('held_at', '>', (period.fromDay - 1) * DAY_MS)
    .where('held_at', '<', (period.toDay + 1) * DAY_MS)
    .execute();
  const within = near.filter(({ held_at }) => dayOf(held_at) >= period.fromDay && dayOf(held_at) < period.toDay);
  // In "What was agreed about the launch in March?", the month may be the launch's.
  if (within.length === 0 && period.mayBeSubject)
    return { meetingIds: idsOf(await newestFirst.execute()), questions: conversation };
  return { meetingIds: idsOf(within), questions };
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
