import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { checkDeletedAudio } from '../../../src/server/operations/doctor/audio.ts';
import { StoreUnavailable } from '../../../src/server/platform/blobs.ts';
import { s3BlobStore } from '../../../src/server/platform/s3-blobs.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { stoppedServer } from '../../support/lifetimes.ts';
import { refuse, startVersionedBucket } from '../../support/s3-versioned.ts';

const AUDIO = randomBytes(1000);

async function bucketWith(...keys) {
  const bucket = await startVersionedBucket();
  const { s3 } = parseSettings(bucket.settings);
  const store = s3BlobStore(s3);
  for (const key of keys) await store.write(key, (append) => append(AUDIO));
  return { bucket, store, doctor: () => checkDeletedAudio(s3) };
}

const refusing = (parameter, status, code) => (request, response) =>
  request.query.has(parameter) && refuse(response, status, code);

describe('a bucket with versioning', () => {
  test('loses every version and marker of what is removed, and nothing else', async () => {
    const { bucket, store, doctor } = await bucketWith('a/1', 'a/1', 'a/2', 'a/3', 'a/deep/4', 'ab', 'ab');
    bucket.entries.unshift({ Key: 'a/2', VersionId: 'marker' });
    await store.remove('a');
    expect((await doctor()).level).toBe('ok');
    expect(bucket.entries.map(({ Key }) => Key)).toEqual(['ab', 'ab']);
  });

  test.for([
    ['may not list versions', refusing('versions', 403, 'AccessDenied')],
    ['may not delete versions', refusing('versionId', 403, 'AccessDenied')],
    ['meets a lock', refusing('versionId', 400, 'InvalidRequest')],
  ])('hides the audio, and doctor says what to set, where the key %s', async ([, intercept]) => {
    const { bucket, store, doctor } = await bucketWith('a/1');
    bucket.intercept = intercept;
    await store.remove('a');
    await expect(store.read('a/1', 0, 1)).rejects.toMatchObject({ code: 'ENOENT' });
    const text = expect.stringMatching(/deleted audio stays.*s3:DeleteObjectVersion.*Object Lock.*lifecycle/);
    expect(await doctor()).toEqual({ level: 'warn', text });
  });

  test('loses the versions that are not locked, and keeps the marker over one that is', async () => {
    const { bucket, store } = await bucketWith('a/1', 'a/2');
    bucket.entries.unshift({ Key: 'a/1', VersionId: 'marker' });
    bucket.intercept = ({ query }, response) =>
      query.get('versionId') === 'v1' && refuse(response, 403, 'AccessDenied');
    await store.remove('a');
    expect(bucket.entries.map(({ VersionId }) => VersionId)).toEqual(['marker', 'v1']);
  });

  test.for(['versions', 'versionId'])(
    'fails a removal that meets an outage at ?%s, so that it is repeated',
    async (at) => {
      const { bucket, store } = await bucketWith('a/1');
      bucket.intercept = refusing(at, 503, 'ServiceUnavailable');
      await expect(store.remove('a')).rejects.toBeInstanceOf(StoreUnavailable);
    },
  );

  test('K8 has a rotation of the data key say that the old key still opens what may not be deleted', async () => {
    const bucket = await startVersionedBucket();
    const server = await (await stoppedServer(bucket.settings)).start();
    const owner = await server.setUp();
    await owner.putPiece(await owner.createRecording(), 0, AUDIO);
    await server.kill();
    bucket.intercept = refusing('versionId', 403, 'AccessDenied');
    expect(await server.command(['keys', 'rotate-data'])).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/old key may still open audio in the bucket.*s3:DeleteObjectVersion/),
    });
  });

  test('has doctor name audio that an earlier delete only hid', async () => {
    const { bucket, doctor } = await bucketWith('v2/a', 'v2/a', 'v2/b');
    expect((await doctor()).level).toBe('ok');
    bucket.entries.unshift({ Key: 'v2/b', VersionId: 'marker' });
    expect(await doctor()).toEqual({ level: 'warn', text: expect.stringMatching(/v2\/b.*lifecycle/) });
  });
});

test('a store that has no versions, but gives ids, is emptied and passes doctor', async () => {
  const { bucket, store, doctor } = await bucketWith('a/1');
  bucket.intercept = ({ method, key, query }, response) => {
    if (query.has('versions')) return refuse(response, 501, 'NotImplemented');
    if (method !== 'DELETE') return false;
    bucket.entries = bucket.entries.filter(({ Key }) => Key !== key);
    return response.writeHead(204).end();
  };
  await store.remove('a');
  expect((await doctor()).level).toBe('ok');
  expect(bucket.entries).toEqual([]);
});

test.for([
  ['Garage', (response) => refuse(response, 400, 'AuthorizationHeaderMalformed', { Region: 'elsewhere' })],
  ['Amazon', (response) => refuse(response.setHeader('x-amz-bucket-region', 'elsewhere'), 301, 'PermanentRedirect')],
])('a start in the wrong region names the one to set, from the answer of %s', async ([, answer]) => {
  const { bucket } = await bucketWith();
  bucket.intercept = ({ headers }, response) => !headers.authorization.includes('/elsewhere/') && answer(response);
  const server = await stoppedServer(bucket.settings);
  await expect(server.start()).rejects.toThrow('Set SUBROSA_S3_REGION=elsewhere');
  await server.restart({ SUBROSA_S3_REGION: 'elsewhere' });
});

describe('a read', () => {
  const begin = (response, then) =>
    response.writeHead(206, { 'content-length': AUDIO.length }).write(AUDIO.subarray(0, 400), then);

  /** Reads it all, with the first answer given by `misbehave`, and gives the ranges that were asked for. */
  async function rangesAfter(misbehave) {
    const { bucket, store } = await bucketWith('a');
    const ranges = [];
    bucket.intercept = async ({ headers }, response) => {
      if (ranges.push(headers.range) > 1) return false;
      await misbehave(response);
      return true;
    };
    expect(await store.read('a', 0, AUDIO.length)).toEqual(AUDIO);
    return ranges;
  }

  test('that gets no answer is given up before one would come, and tried again', async () => {
    const refuseLate = (response) => sleep(15_000, null, { ref: false }).then(() => refuse(response, 403, 'TooLate'));
    expect(await rangesAfter(refuseLate)).toEqual(['bytes=0-999', 'bytes=0-999']);
  });

  test('that falls silent half-way carries on from there', async () => {
    expect(await rangesAfter(begin)).toEqual(['bytes=0-999', 'bytes=400-999']);
  });

  test('that breaks off half-way is tried again', async () => {
    expect(await rangesAfter((response) => begin(response, () => response.destroy()))).toHaveLength(2);
  });

  test('that is slow but moving is left to finish', async () => {
    const ranges = await rangesAfter(async (response) => {
      for (let start = 0; start < AUDIO.length; start += 25) {
        response.write(AUDIO.subarray(start, start + 25));
        await sleep(100);
      }
      response.end();
    });
    expect(ranges).toHaveLength(1);
  });

  test('that always breaks off fails as an outage', async () => {
    const { bucket, store } = await bucketWith('a');
    bucket.intercept = (_request, response) => {
      response.writeHead(206, { 'content-length': AUDIO.length }).write('x', () => response.destroy());
      return true;
    };
    await expect(store.read('a', 0, AUDIO.length)).rejects.toBeInstanceOf(StoreUnavailable);
  });
});
