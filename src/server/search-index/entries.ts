import type { Transaction } from '../platform/tables.ts';
import { foldedWordsOf } from './words.ts';

export function indexedForm(text: string): string {
  return foldedWordsOf(text).join(' ');
}

export async function indexTitle(tx: Transaction, recording_id: string, title: string): Promise<void> {
  await tx
    .deleteFrom('search_entries')
    .where('recording_id', '=', recording_id)
    .where('segment_id', 'is', null)
    .execute();
  await tx
    .insertInto('search_entries')
    .values({ recording_id, words: indexedForm(title) })
    .execute();
}

/** An entry goes when its segment does. */
export async function indexSegments(
  tx: Transaction,
  recording_id: string,
  segments: { id: number; words: string }[],
): Promise<void> {
  const entries = segments.map(({ id, words }) => ({ recording_id, segment_id: id, words }));
  await tx.insertInto('search_entries').values(entries).execute();
}
