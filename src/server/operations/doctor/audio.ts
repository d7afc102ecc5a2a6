import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { errorMessage } from '../../../system-errors.ts';
import { audioFolder, checkBlobStore, configuredBlobStore } from '../../platform/blob-store.ts';
import { audioPath } from '../../platform/blobs.ts';
import type { DataKey } from '../../platform/data-key.ts';
import { ENCRYPTED_FOLDER, ROTATED_FOLDERS } from '../../platform/encrypted-blobs.ts';
import type { S3Settings } from '../../platform/s3-settings.ts';
import type { Settings } from '../../platform/settings.ts';
import type { Database } from '../../platform/tables.ts';
import { type Finding, fail, ok, skip } from './finding.ts';

export async function checkAudioStore(settings: Settings): Promise<Finding> {
  const { s3, dataDir } = settings;
  const place = s3 ? `the bucket ${s3.bucket}` : audioPath(dataDir);
  // A trial write would leave that folder behind.
  const folder = [ENCRYPTED_FOLDER, ROTATED_FOLDERS].find((name) => s3 || existsSync(join(place, name)));
  if (!folder) return skip(`There is no encrypted audio in ${place} yet.`);
  try {
    // A key of its own lets this run when the data key is missing.
    await checkBlobStore(await configuredBlobStore(settings, { secret: randomUUID(), source: 'a trial' }, folder));
    return ok(`A trial was written to ${place}, read back and removed.`);
  } catch (error) {
    const remedy = s3 ? 'Check the SUBROSA_S3_* settings.' : "Check the folder's permissions and the disk.";
    return fail(`A trial in ${place} failed (${errorMessage(error)}). ${remedy}`);
  }
}

export async function checkDeletedAudio(s3: S3Settings): Promise<Finding> {
  return (await import('./bucket.ts')).checkBucketForgets(s3);
}

/** Shows that the store is the one that belongs to this database and key. */
export async function checkNewestAudio(settings: Settings, db: Database, key: DataKey): Promise<Finding> {
  const newest = await db
    .selectFrom('recordings')
    .select('audio_key')
    .where('audio_key', 'is not', null)
    .orderBy('created_at', 'desc')
    .limit(1)
    .executeTakeFirst();
  if (!newest?.audio_key) return skip('No finished meeting has audio yet.');
  try {
    await (await configuredBlobStore(settings, key, await audioFolder(db))).read(newest.audio_key, 0, 1);
    return ok("The start of the newest meeting's audio decrypts.");
  } catch (error) {
    return fail(
      `The newest meeting's audio cannot be read (${errorMessage(error)}). Check SUBROSA_DATA_DIR and SUBROSA_S3_*, or restore a backup.`,
    );
  }
}
