// Knows a file that is already here by its digest, among one owner's meetings and never beyond them (A3).
import { createHash } from 'node:crypto';
import type { ByteSource } from '../../byte-source.ts';
import { digestFile } from '../../protocol/file-digest.ts';
import type { FileLookup } from '../../protocol/importing.ts';
import { ApiError } from '../http/errors.ts';
import { type Job, whileLeased } from '../platform/jobs.ts';
import type { Database, RecordingRow } from '../platform/tables.ts';
import type { Services } from '../services.ts';

type Known = Pick<RecordingRow, 'id' | 'created_at' | 'file_digest' | 'transcript_digest'>;

/** Bound to the owner, so that the database does not show that two users have the same file. */
export function storedDigest(ownerId: string, digest: string): string {
  return createHash('sha256').update(`${ownerId} ${digest}`).digest('hex');
}

/** The oldest first. A file that has not arrived whole, or could not be added, is not here. */
function findHolders(db: Database, ownerId: string, digests: string[], named?: FileLookup): Promise<Known[]> {
  const { file_name, file_size } = named ?? {};
  return db
    .selectFrom('recordings')
    .select(['id', 'created_at', 'file_digest', 'transcript_digest'])
    .where('owner_id', '=', ownerId)
    .where('binned_at', 'is', null)
    .where((row) => {
      const isWhole = row('is_sealed', '=', 1).and(row('added_audio', 'is', null).or('added_audio', '=', 'packing'));
      const ways = [row('transcript_digest', 'in', digests), isWhole.and('file_digest', 'in', digests)];
      // Meetings from before digests were kept, and uploads that have not been read yet.
      const hasNoDigest = row('file_digest', 'is', null).and(
        row('transcript_digest', 'is', null).or('is_text_only', '=', 0),
      );
      if (file_name && file_size) ways.push(row.and([isWhole, hasNoDigest, row.and({ file_name, file_size })]));
      return row.or(ways);
    })
    .orderBy('created_at')
    .orderBy('id')
    .execute();
}

/** The id of the meeting that came from this file. */
export async function findDuplicate(db: Database, ownerId: string, file: FileLookup): Promise<string | undefined> {
  return (await findHolders(db, ownerId, [storedDigest(ownerId, file.file_digest)], file))[0]?.id;
}

export async function refuseDuplicate(db: Database, ownerId: string, file: FileLookup): Promise<void> {
  const duplicate_of = await findDuplicate(db, ownerId, file);
  if (!duplicate_of) return;
  throw new ApiError('duplicate_file', 'One of your meetings came from this file already.', {
    fields: { duplicate_of },
  });
}

function digestsOf({ file_digest, transcript_digest }: Known): string[] {
  return [file_digest, transcript_digest].filter((digest) => digest !== null);
}

/** Gives a function that says which earlier meeting came from the same file as one of these, if the user owns both. */
export async function findOriginals(
  db: Database,
  rows: RecordingRow[],
  userId: string,
): Promise<(row: RecordingRow) => string | null> {
  const digests = rows.filter(({ owner_id }) => owner_id === userId).flatMap(digestsOf);
  const holders = digests.length > 0 ? await findHolders(db, userId, digests) : [];
  return (row) => {
    const own = digestsOf(row);
    const first = holders.find((holder) => digestsOf(holder).some((digest) => own.includes(digest)));
    return first && first.id !== row.id && first.created_at <= row.created_at ? first.id : null;
  };
}

/** For an upload in pieces whose sender gave no digest. */
export async function noteDigest(
  { db }: Services,
  job: Job,
  recording: RecordingRow,
  upload: ByteSource,
): Promise<void> {
  if (recording.file_digest) return;
  const file_digest = storedDigest(recording.owner_id, await digestFile(upload.size, upload.read));
  await whileLeased(db, job, (tx) =>
    tx.updateTable('recordings').set({ file_digest }).where('id', '=', recording.id).execute(),
  );
}
