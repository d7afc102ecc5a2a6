import { randomUUID } from 'node:crypto';
import { PutObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import { ENCRYPTED_FOLDER } from '../../platform/encrypted-blobs.ts';
import { createS3Client } from '../../platform/s3-client.ts';
import { failIn, isRefusal, statusOf } from '../../platform/s3-errors.ts';
import { removeAll, versionPages } from '../../platform/s3-removal.ts';
import type { S3Settings } from '../../platform/s3-settings.ts';
import { type Finding, ok, warn } from './finding.ts';

/** Of up to 1,000 versions each. */
const MAX_PAGES = 100;
const LIFECYCLE_RULE =
  'give the bucket a lifecycle rule that expires noncurrent versions after 1 day and removes expired delete markers ' +
  '(on Backblaze B2, "Keep only the last version of the file")';

/** An object that was deleted while its versions could not be, and is still there. */
async function findHiddenObject(client: S3Client, Bucket: string, Prefix: string): Promise<string | undefined> {
  let pages = 0;
  let deleted: (string | undefined)[] = [];
  try {
    for await (const { Versions = [], DeleteMarkers = [] } of versionPages(client, { Bucket, Prefix })) {
      // A marker may end one page, and its versions begin the next.
      deleted = [...deleted.slice(-1), ...DeleteMarkers.filter(({ IsLatest }) => IsLatest).map(({ Key }) => Key)];
      const hidden = Versions.find(({ Key }) => deleted.includes(Key));
      if (hidden || ++pages === MAX_PAGES) return hidden?.Key;
    }
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  return undefined;
}

async function tryDeleting(client: S3Client, { bucket: Bucket, prefix }: S3Settings): Promise<Finding> {
  const folder = `${prefix}${ENCRYPTED_FOLDER}/`;
  const Key = `${folder}check-${randomUUID()}`;
  const { VersionId } = await client.send(new PutObjectCommand({ Bucket, Key, Body: Buffer.from('A trial') }));
  const { refusal, hasLeftMarker } = await removeAll(client, { Bucket, Prefix: Key });
  // Some stores that keep no versions give an id all the same, so it counts only where a right is lacking.
  if (hasLeftMarker || (VersionId && VersionId !== 'null' && statusOf(refusal) === 403)) {
    return warn(
      `The bucket ${Bucket} keeps versions that cannot be removed${refusal ? ` (${refusal.message})` : ''}, so deleted audio stays. ` +
        'Allow the key s3:ListBucketVersions and s3:DeleteObjectVersion, and turn off any default retention of Object Lock. ' +
        `Or ${LIFECYCLE_RULE}.`,
    );
  }
  const hidden = await findHiddenObject(client, Bucket, folder);
  if (hidden)
    return warn(
      `Audio that was deleted earlier is still kept as versions, such as ${hidden}. To be rid of it, ${LIFECYCLE_RULE}. What Object Lock holds goes only when its lock ends.`,
    );
  return ok(`A trial that was deleted from the bucket ${Bucket} left no version behind.`);
}

/** On a bucket with versioning, a plain delete only hides an object. */
export function checkBucketForgets(settings: S3Settings): Promise<Finding> {
  return tryDeleting(createS3Client(settings), settings).catch((error: unknown) => failIn(settings, error));
}
