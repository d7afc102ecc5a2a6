import { PassThrough } from 'node:stream';
import { DeleteObjectCommand, GetObjectCommand, ListObjectsV2Command, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import pLimit from 'p-limit';
import { errorCode, errorMessage } from '../../system-errors.ts';
import { type BlobStore, StoreUnavailable } from './blobs.ts';
import { createS3Client } from './s3-client.ts';
import type { S3Settings } from './s3-settings.ts';

/** Over the largest piece, so that each piece is one request. */
const PART_BYTES = 9 * 1024 ** 2;
const DELETES_AT_ONCE = 16;
/** The client's own limits end once an answer has begun. */
const READ_MS = 60_000;

function failIn(bucket: string, error: unknown): never {
  const name = error instanceof Error ? error.name : '';
  if (name === 'NoSuchKey')
    throw Object.assign(new Error(`The bucket ${bucket} lacks this audio.`), { code: 'ENOENT' });
  const reason = errorMessage(error) || errorCode(error) || name;
  throw new StoreUnavailable(`The bucket ${bucket} (SUBROSA_S3_*) cannot be used: ${reason}`);
}

export async function hasObjects(settings: S3Settings, folder: string): Promise<boolean> {
  const request = new ListObjectsV2Command({ Bucket: settings.bucket, Prefix: `${settings.prefix}${folder}/` });
  const { Contents = [] } = await createS3Client(settings)
    .send(request)
    .catch((error: unknown) => failIn(settings.bucket, error));
  return Contents.length > 0;
}

export function s3BlobStore(settings: S3Settings): BlobStore {
  const client = createS3Client(settings);
  const { bucket: Bucket, prefix: root } = settings;

  const fail = (error: unknown): never => failIn(Bucket, error);

  /** One request an object: the request for many needs a checksum that stores do not agree on. */
  async function removeAll(Prefix: string): Promise<void> {
    const limit = pLimit(DELETES_AT_ONCE);
    for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket, Prefix })) {
      const own = Contents.filter(({ Key }) => Key === Prefix || Key?.startsWith(`${Prefix}/`));
      await Promise.all(own.map(({ Key }) => limit(() => client.send(new DeleteObjectCommand({ Bucket, Key })))));
    }
  }

  return {
    async write(key, fill) {
      const Body = new PassThrough();
      const upload = new Upload({
        client,
        params: { Bucket, Key: root + key, Body },
        partSize: PART_BYTES,
        queueSize: 1,
      });
      const stored = upload.done().catch(fail);
      const ended = stored.catch(() => Body.destroy());
      let size = 0;
      let resume: (() => void) | undefined;
      // An error of the body is the upload's, and is reported from there.
      for (const event of ['drain', 'close', 'error']) Body.on(event, () => resume?.());
      try {
        await fill(async (bytes) => {
          size += bytes.length;
          if (Body.destroyed) await stored;
          if (Body.write(bytes)) return;
          await new Promise<void>((resolve) => {
            resume = resolve;
          });
        });
        Body.end();
      } catch (error) {
        // The upload then fails too, and withdraws its parts.
        Body.destroy();
        await ended;
        throw error;
      }
      await stored;
      return size;
    },

    async read(key, offset, length) {
      if (length === 0) return Buffer.alloc(0);
      const request = new GetObjectCommand({
        Bucket,
        Key: root + key,
        Range: `bytes=${offset}-${offset + length - 1}`,
      });
      const deadline = new AbortController();
      const timer = setTimeout(() => deadline.abort(), READ_MS);
      try {
        const { Body } = await client.send(request, { abortSignal: deadline.signal });
        return Buffer.from((await Body?.transformToByteArray()) ?? []);
      } catch (error) {
        return error instanceof Error && error.name === 'InvalidRange' ? Buffer.alloc(0) : fail(error);
      } finally {
        clearTimeout(timer);
      }
    },

    remove: (prefix) => removeAll(root + prefix).catch(fail),
  };
}
