import type { Settings } from '../settings.ts';
import { type BlobStore, fileBlobStore } from './blobs.ts';
import type { DataKey } from './data-key.ts';
import { encryptedBlobStore } from './encrypted-blobs.ts';
import type { Database } from './tables.ts';

export async function openBlobStore(settings: Settings, _db: Database, dataKey: DataKey): Promise<BlobStore> {
  return encryptedBlobStore(fileBlobStore(settings.dataDir), dataKey);
}
