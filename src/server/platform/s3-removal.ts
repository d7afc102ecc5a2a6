import {
  DeleteObjectCommand,
  ListObjectVersionsCommand,
  type ListObjectVersionsOutput,
  paginateListObjectsV2,
  type S3Client,
  type S3ServiceException,
} from '@aws-sdk/client-s3';
import pLimit from 'p-limit';
import { isRefusal, statusOf } from './s3-errors.ts';

// One request an object: the request for many needs a checksum that stores do not agree on.
const DELETES_AT_ONCE = 16;

interface Place {
  Bucket: string;
  Prefix: string;
}

interface Entry {
  Key?: string | undefined;
  VersionId?: string | undefined;
}

export interface Removal {
  /** Why versions could not be listed or deleted. */
  refusal: S3ServiceException | undefined;
  /** Something was only hidden behind a delete marker. */
  hasLeftMarker: boolean;
}

function within({ Prefix }: Place, entries: Entry[] = []): Entry[] {
  return entries.filter(({ Key }) => Key === Prefix || Key?.startsWith(`${Prefix}/`));
}

export async function* versionPages(client: S3Client, place: Place): AsyncGenerator<ListObjectVersionsOutput> {
  let page: ListObjectVersionsOutput | undefined;
  do {
    const after = { KeyMarker: page?.NextKeyMarker, VersionIdMarker: page?.NextVersionIdMarker };
    page = await client.send(new ListObjectVersionsCommand({ ...place, ...after }));
    yield page;
  } while (page.IsTruncated && page.NextKeyMarker);
}

async function deleteEach(entries: Entry[], deleteOne: (entry: Entry) => Promise<void>): Promise<void> {
  const limit = pLimit(DELETES_AT_ONCE);
  await Promise.all(entries.map((entry) => limit(deleteOne, entry))).finally(() => limit.clearQueue());
}

/** Tries every one, since a lock may hold only some, and then fails if any did. */
async function deleteVersions(client: S3Client, Bucket: string, entries: Entry[]): Promise<void> {
  let refusal: unknown;
  async function deleteVersion({ Key, VersionId }: Entry): Promise<void> {
    try {
      await client.send(new DeleteObjectCommand({ Bucket, Key, VersionId }));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (statusOf(error) !== 404) refusal = error;
    }
  }
  await deleteEach(entries, deleteVersion);
  if (refusal) throw refusal;
}

async function removeVersions(client: S3Client, place: Place): Promise<void> {
  const versions: Entry[] = [];
  const markers: Entry[] = [];
  // All are listed first: some stores lose their place when the version that ended a page is gone.
  for await (const page of versionPages(client, place)) {
    versions.push(...within(place, page.Versions));
    markers.push(...within(place, page.DeleteMarkers));
  }
  await deleteVersions(client, place.Bucket, versions);
  // Last, because taking a marker away brings back any version that is still beneath it.
  await deleteVersions(client, place.Bucket, markers);
}

/** Removes the object named `Prefix` and all below it, with every version. Where that is refused, it deletes plainly. */
export async function removeAll(client: S3Client, place: Place): Promise<Removal> {
  const removal: Removal = { refusal: undefined, hasLeftMarker: false };
  await removeVersions(client, place).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    removal.refusal = error;
  });
  // Even with no refusal: a store that knows nothing of versions may answer with an empty list of them.
  for await (const { Contents } of paginateListObjectsV2({ client }, { ...place })) {
    await deleteEach(within(place, Contents), async ({ Key }) => {
      const { DeleteMarker } = await client.send(new DeleteObjectCommand({ Bucket: place.Bucket, Key }));
      if (DeleteMarker) removal.hasLeftMarker = true;
    });
  }
  return removal;
}
