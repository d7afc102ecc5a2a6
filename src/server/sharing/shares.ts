import type { Share } from '../../protocol/sharing.ts';
import type { Database } from '../platform/tables.ts';

export function listShares(db: Database, recordingId: string): Promise<Share[]> {
  return db
    .selectFrom('shares')
    .innerJoin('users', 'users.id', 'user_id')
    .select(['user_id', 'username', 'shares.role'])
    .where('recording_id', '=', recordingId)
    .orderBy('username_key')
    .execute();
}
