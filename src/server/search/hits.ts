import { sql } from 'kysely';
import type { SearchHit } from '../../protocol/search.ts';
import type { Database } from '../platform/tables.ts';
import { readableBy } from '../recordings/permissions.ts';
import { speakerNameFor } from '../recordings/visible-names.ts';

/** In the order given. Access is checked once more, since a share may have ended after the entries were found. */
export async function loadHits(db: Database, userId: string, ids: number[]): Promise<Omit<SearchHit, 'highlights'>[]> {
  if (ids.length === 0) return [];
  const rows = await db
    .selectFrom('search_entries as entries')
    .innerJoin('recordings', 'recordings.id', 'entries.recording_id')
    .leftJoin('segments', 'segments.id', 'segment_id')
    .leftJoin('speakers', (join) =>
      join.onRef('speakers.recording_id', '=', 'recordings.id').onRef('speakers.id', '=', 'speaker_id'),
    )
    .select(['entries.id', 'entries.recording_id', 'title', 'created_at', 'held_at'])
    .select([
      'segment_id',
      speakerNameFor(userId).$castTo<string | null>().as('speaker'),
      'speaker_id',
      'start',
      'text',
    ])
    .where('entries.id', 'in', ids)
    .where(({ exists }) =>
      exists(
        db
          .selectFrom('recordings')
          .select('recordings.id')
          .where(readableBy(userId))
          .where('recordings.id', '=', sql.ref<string>('entries.recording_id')),
      ),
    )
    .execute();
  return rows
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
    .map(({ id: _, ...row }) => ({
      ...row,
      created_at: new Date(row.created_at).toISOString(),
      held_at: new Date(row.held_at).toISOString(),
      start: row.start ?? 0,
      text: row.text ?? row.title,
    }));
}
