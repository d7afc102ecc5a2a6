import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { errorCode } from '../../system-errors.ts';
import { type BlobStore, fileBlobStore } from './blobs.ts';
import type { DataKey } from './data-key.ts';
import { ENCRYPTED_FOLDER, encryptedBlobStore } from './encrypted-blobs.ts';
import type { Settings } from './settings.ts';
import { readSetting, writeSetting } from './stored-settings.ts';
import type { Database, Transaction } from './tables.ts';
import { write } from './transactions.ts';

const AUDIO_STORE = 'audio_store';

const placeSchema = z.object({ name: z.string(), endpoint: z.string().optional(), folder: z.string().optional() });
type Place = z.infer<typeof placeSchema>;

function placeOf({ s3 }: Settings): Place {
  return s3 ? { name: `s3://${s3.bucket}/${s3.prefix}`, endpoint: s3.endpoint } : { name: 'the data folder' };
}

function describe({ name, endpoint }: Place): string {
  return endpoint ? `${name} at ${endpoint}` : name;
}

export function describeBlobStore(settings: Settings): string {
  return describe(placeOf(settings));
}

/** Stays the same when a bucket moves to another address. */
export function blobStoreName(settings: Settings): string {
  return placeOf(settings).name;
}

/** The folder of the store that holds the audio. */
export async function audioFolder(db: Database): Promise<string> {
  return (await readSetting(db, AUDIO_STORE, placeSchema))?.folder ?? ENCRYPTED_FOLDER;
}

async function anyBlobKey(db: Database): Promise<string | undefined> {
  const row = await db
    .selectFrom('recordings')
    .select('audio_key')
    .where('audio_key', 'is not', null)
    .unionAll(db.selectFrom('tracks').select('audio_key').where('audio_key', 'is not', null))
    .unionAll(db.selectFrom('pieces').select('blob_key as audio_key'))
    .limit(1)
    .executeTakeFirst();
  return row?.audio_key ?? undefined;
}

async function holds(blobs: BlobStore, key: string): Promise<boolean> {
  try {
    await blobs.read(key, 0, 1);
    return true;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return false;
    throw error;
  }
}

/** Fails, with the cause, unless the store can write, read and remove. */
export async function checkBlobStore(blobs: BlobStore): Promise<void> {
  const key = `check-${randomUUID()}`;
  await blobs.write(key, (append) => append(Buffer.from(key)));
  await blobs.read(key, 0, key.length).finally(() => blobs.remove(key));
}

/** The store that the settings name, beneath the encryption. */
export async function bareBlobStore({ s3, dataDir }: Settings): Promise<BlobStore> {
  return s3 ? (await import('./s3-blobs.ts')).s3BlobStore(s3) : fileBlobStore(dataDir);
}

/** The store that the settings name, whether or not it holds this installation's audio. */
export async function configuredBlobStore(settings: Settings, dataKey: DataKey, folder?: string): Promise<BlobStore> {
  return encryptedBlobStore(await bareBlobStore(settings), dataKey, folder);
}

/** Only a rotation of the data key gives a folder. */
export function recordBlobStore(tx: Transaction, settings: Settings, folder?: string): Promise<void> {
  return writeSetting(tx, AUDIO_STORE, { ...placeOf(settings), folder });
}

/** Refuses a store other than the one that holds the audio. The same bucket may move to another address. */
export async function openBlobStore(settings: Settings, db: Database, dataKey: DataKey): Promise<BlobStore> {
  const [recorded, wanted] = [await readSetting(db, AUDIO_STORE, placeSchema), placeOf(settings)];
  const blobs = await configuredBlobStore(settings, dataKey, recorded?.folder);
  if (recorded && describe(recorded) === describe(wanted)) return blobs;
  const sample = recorded && (await anyBlobKey(db));
  if (sample && !(recorded.name === wanted.name && (await holds(blobs, sample)))) {
    throw new Error(
      `The audio is in ${describe(recorded)}, but the SUBROSA_S3_* settings now mean ${describe(wanted)}. Set them as before. ` +
        'To move the audio, use `subrosa backup`, then `subrosa restore` on an empty installation.',
    );
  }
  if (settings.s3) await checkBlobStore(blobs);
  await write(db, [], (tx) => recordBlobStore(tx, settings, recorded?.folder));
  return blobs;
}
