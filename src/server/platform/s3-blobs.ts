import { PassThrough } from 'node:stream';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import type { BlobStore } from './blobs.ts';
import { createS3Client } from './s3-client.ts';
import { failIn } from './s3-errors.ts';
import { readRange } from './s3-read.ts';
import { removeAll } from './s3-removal.ts';
import type { S3Settings } from './s3-settings.ts';

/** Over the largest piece, so that each piece is one request. */
const PART_BYTES = 9 * 1024 ** 2;

export async function hasObjects(settings: S3Settings, folder: string): Promise<boolean> {
  const request = new ListObjectsV2Command({ Bucket: settings.bucket, Prefix: `${settings.prefix}${folder}/` });
  const { Contents = [] } = await createS3Client(settings)
    .send(request)
    .catch((error: unknown) => failIn(settings, error));
  return Contents.length > 0;
}

export function s3BlobStore(settings: S3Settings): BlobStore {
  const client = createS3Client(settings);
  const { bucket: Bucket, prefix: root } = settings;

  const fail = (error: unknown): never => failIn(settings, error);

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

    read: (key, offset, length) => readRange(client, { Bucket, Key: root + key }, offset, length).catch(fail),

    async remove(prefix) {
      await removeAll(client, { Bucket, Prefix: root + prefix }).catch(fail);
    },
  };
}
