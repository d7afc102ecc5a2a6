import type { TagList } from '../../protocol/library.ts';
import type { Database, Transaction } from '../platform/tables.ts';
import { readableBy } from './permissions.ts';

export async function replaceTags(tx: Transaction, recording_id: string, tags: string[]): Promise<void> {
  await tx.deleteFrom('tags').where('recording_id', '=', recording_id).execute();
  for (const tag of new Set(tags)) await tx.insertInto('tags').values({ recording_id, tag }).execute();
}

export function listTags(db: Database, userId: string): Promise<TagList['items']> {
  return db
    .selectFrom('tags')
    .innerJoin('recordings', 'recordings.id', 'recording_id')
    .select(({ fn }) => ['tag', fn.countAll<number>().as('count')])
    .where(readableBy(userId))
    .groupBy('tag')
    .orderBy('tag')
    .execute();
}
