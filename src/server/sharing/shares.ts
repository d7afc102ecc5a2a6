import type { Share } from '../../protocol/sharing.ts';
import type { Database } from '../platform/tables.ts';

/** Users' ids. */
export async function findSharedWith(db: Database, recordingId: string): Promise<string[]> {
  const shares = await db.selectFrom('shares').select('user_id').where('recording_id', '=', recordingId).execute();
  return shares.map(({ user_id }) => user_id);
}

export function listShares(db: Database, recordingId: string): Promise<Share[]> {
  return db
    .selectFrom('shares')
    .innerJoin('users', 'users.id', 'user_id')
    .select(['user_id', 'username', 'shares.role'])
    .where('recording_id', '=', recordingId)
    .orderBy('username_key')
    .execute();
}
