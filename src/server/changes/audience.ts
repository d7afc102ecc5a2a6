import type { Database } from '../platform/tables.ts';

/** Users' ids. */
export async function findSharedWith(db: Database, recordingId: string): Promise<string[]> {
  const shares = await db.selectFrom('shares').select('user_id').where('recording_id', '=', recordingId).execute();
  return shares.map(({ user_id }) => user_id);
}
