// The model that finds by meaning. None is built in, and the vectors that one has made go when it does.
import type { TextModel } from '../../speech/index.ts';
import { scrubDeleted } from '../platform/database.ts';
import { TEXT_MODEL } from '../platform/locks.ts';
import type { Database } from '../platform/tables.ts';
import { unguarded, writeInSlices } from '../platform/transactions.ts';
import { installedPath, readChoice, readManifest } from './folder.ts';

const MEETINGS_A_STEP = 4;

export async function installedTextModel(dataDir: string, id: string): Promise<TextModel | null> {
  const manifest = await readManifest(dataDir, id);
  return manifest && { fingerprint: manifest.sha256, folder: installedPath(dataDir, id) };
}

/** Null if none is chosen, or if its files are missing, as after a restore. */
export async function activeTextModel(dataDir: string): Promise<TextModel | null> {
  const { text } = await readChoice(dataDir);
  return text ? installedTextModel(dataDir, text) : null;
}

/** Erases the vectors of every model but the one in use. */
export async function eraseUnusedVectors(db: Database, dataDir: string): Promise<void> {
  const inUse = (await activeTextModel(dataDir))?.fingerprint ?? '';
  // The change of model has been made, so a revocation does not stop this half-way.
  await unguarded(() =>
    writeInSlices(db, [TEXT_MODEL], async (tx) => {
      const some = tx.selectFrom('meeting_vectors').select('recording_id').where('model', '!=', inUse);
      const { numDeletedRows } = await tx
        .deleteFrom('meeting_vectors')
        .where('recording_id', 'in', some.limit(MEETINGS_A_STEP))
        .where('model', '!=', inUse)
        .executeTakeFirstOrThrow();
      return numDeletedRows > 0n ? 'more' : 'done';
    }),
  );
  await scrubDeleted(db);
}
