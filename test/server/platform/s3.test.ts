import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { checkBlobStore, openBlobStore } from '../../../src/server/platform/blob-store.ts';
import { StoreUnavailable } from '../../../src/server/platform/blobs.ts';
import { s3BlobStore } from '../../../src/server/platform/s3-blobs.ts';
import { parseSettings } from '../../../src/server/platform/settings.ts';
import { openSqlite } from '../../../src/server/platform/sqlite.ts';
import { startS3 } from '../../support/s3.ts';
import { temporaryFolder } from '../../support/server.ts';

const MIB = 1024 ** 2;
let s3;
beforeAll(async () => {
  s3 = await startS3();
});
afterAll(() => s3.stop());

const storeAt = (prefix) => s3BlobStore(parseSettings(s3.settingsFor(prefix)).s3);
const put = (store, key, bytes = Buffer.from('audio')) => store.write(key, (append) => append(bytes));
const appendMany = (count) => async (append) => {
  for (let n = 0; n < count; n++) await append(Buffer.alloc(MIB, n));
};

describe('the S3 store', () => {
  it.each([
    [{ SUBROSA_S3_BUKET: 'audio' }, 'SUBROSA_S3_BUKET is not a setting'],
    [{ SUBROSA_S3_BUCKET: '' }, 'SUBROSA_S3_BUCKET must be set'],
    [{ SUBROSA_S3_ACCESS_KEY_ID: '' }, 'SUBROSA_S3_ACCESS_KEY_ID must be set'],
    [{ SUBROSA_S3_SECRET_ACCESS_KEY: '' }, 'SUBROSA_S3_SECRET_ACCESS_KEY must be set'],
    [{ SUBROSA_S3_ENDPOINT: '' }, 'SUBROSA_S3_ENDPOINT must be set'],
    [{ SUBROSA_S3_ENDPOINT: 'localhost:9000' }, 'SUBROSA_S3_ENDPOINT must be an address'],
    [{ SUBROSA_S3_PREFIX: 'a/../b' }, 'SUBROSA_S3_PREFIX must be'],
  ])('refuses %o by name', (change, message) => {
    expect(() => parseSettings({ ...s3.settingsFor('a'), ...change })).toThrow(message);
  });

  it('reads ranges, which are short at the end', async () => {
    const [store, bytes] = [storeAt('ranges'), randomBytes(1000)];
    expect(await put(store, 'a', bytes)).toBe(1000);
    expect(await store.read('a', 10, 20)).toEqual(bytes.subarray(10, 30));
    expect(await store.read('a', 990, 20)).toEqual(bytes.subarray(990));
    expect(await store.read('a', 2000, 20)).toHaveLength(0);
    await expect(store.read('b', 0, 1)).rejects.toMatchObject({ code: 'ENOENT' });
  });

  it('stores a large blob in parts, and nothing of one that fails', async () => {
    const store = storeAt('large');
    expect(await store.write('whole', appendMany(11))).toBe(11 * MIB);
    expect([...(await store.read('whole', 9 * MIB - 1, 2))]).toEqual([8, 9]);
    for (const count of [0, 1, 11]) {
      const fill = (append) => appendMany(count)(append).then(() => Promise.reject(new Error('no more')));
      await expect(store.write('broken', fill)).rejects.toThrow('no more');
    }
    expect(s3.files('large')).toHaveLength(1);
  });

  it('removes a blob and all below it, but no sibling', async () => {
    const store = storeAt('removal');
    for (const key of ['a/1', 'a/deep/2', 'ab/1', 'c', 'cd']) await put(store, key);
    for (const prefix of ['a', 'c', 'absent']) await store.remove(prefix);
    expect(s3.files('removal').sort()).toEqual([expect.stringContaining('ab/1.'), expect.stringContaining('cd.')]);
  });

  it('passes its check while other processes make theirs, and leaves nothing', async () => {
    const store = storeAt('checks');
    for (let delay = 0; delay < 30; delay++) {
      await Promise.all([checkBlobStore(store), sleep(delay).then(() => checkBlobStore(store))]);
    }
    expect(s3.files('checks')).toEqual([]);
  });

  it('refuses another store once there is audio', async () => {
    const [dataDir, key] = [temporaryFolder(), { secret: 'k'.repeat(32) }];
    const db = openSqlite(dataDir, key);
    const open = (settings) => openBlobStore(parseSettings({ SUBROSA_DATA_DIR: dataDir, ...settings }), db, key);
    await open({});
    await expect(open({ ...s3.settingsFor('one'), SUBROSA_S3_BUCKET: 'absent' })).rejects.toThrow('bucket absent');
    await put(await open(s3.settingsFor('one')), 'kept');
    const user = { id: 'u', username: 'u', username_key: 'u', password_hash: '', role: 'owner', created_at: 0 };
    const recording = { id: 'r', owner_id: 'u', storage_key: 'r', title: '', status: 'ready', created_at: 0 };
    await db.insertInto('users').values(user).execute();
    await db
      .insertInto('recordings')
      .values({ ...recording, audio_key: 'kept' })
      .execute();
    for (const other of [{}, s3.settingsFor('two')]) await expect(open(other)).rejects.toThrow('subrosa backup');
    const renamed = await open({ ...s3.settingsFor('one'), SUBROSA_S3_ENDPOINT: `${s3.endpoint}/` });
    expect(String(await renamed.read('kept', 0, 5))).toBe('audio');
    await db.destroy();
    rmSync(dataDir, { recursive: true });
  });

  it('fails in an outage, and works again after it', async () => {
    const store = storeAt('outage');
    await put(store, 'before');
    await s3.halt();
    const attempts = [put(store, 'a'), store.write('b', appendMany(30)), store.read('before', 0, 5), store.remove('a')];
    await Promise.all(attempts.map((attempt) => expect(attempt).rejects.toBeInstanceOf(StoreUnavailable)));
    await s3.resume();
    await put(store, 'a');
    expect(String(await store.read('before', 0, 5))).toBe('audio');
  });
});
