// Vectors give away much of what was said, so they are sealed even where the database is not encrypted.
import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { inBatches } from '../platform/database.ts';
import type { Storage } from '../platform/storage.ts';
import type { Transaction } from '../platform/tables.ts';
import { type EmbeddedStretch, type MeetingVectors, packVectors, unpackVectors } from './vectors.ts';

type Store = Pick<Storage, 'db' | 'secrets'>;

/** Enough for about 4,000 hours of talk. */
const MAX_OPENED_BYTES = 256 * 1024 ** 2;
const KEEP_OPENED_MS = 15 * 60_000;
const MEETINGS_A_READ = 20;

/** By stamp. A copy is used only after the database has said that its stamp is the current one. */
const opened = new LRUCache<string, MeetingVectors>({
  maxSize: MAX_OPENED_BYTES,
  sizeCalculation: ({ bytes, signs }) => bytes.buffer.byteLength + signs.length,
  ttl: KEEP_OPENED_MS,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

/** Also erases what any model made of an earlier transcript. */
export async function storeVectors(
  tx: Transaction,
  secrets: Store['secrets'],
  row: { recording_id: string; model: string; revision: number },
  stretches: EmbeddedStretch[],
): Promise<void> {
  await tx
    .deleteFrom('meeting_vectors')
    .where('recording_id', '=', row.recording_id)
    .where((old) => old('model', '=', row.model).or('revision', '!=', row.revision))
    .execute();
  const sealed = secrets.sealBytes(packVectors(stretches), row.recording_id);
  await tx
    .insertInto('meeting_vectors')
    .values({ ...row, stamp: randomUUID(), sealed })
    .execute();
}

/** They may be of an earlier transcript. A damaged row counts as none. */
export async function readVectors(
  { db, secrets }: Store,
  model: string,
  meetingIds: string[],
): Promise<{ stamp: string; vectors: MeetingVectors }[]> {
  const rows = await db
    .selectFrom('meeting_vectors')
    .select(['recording_id', 'stamp', 'sealed'])
    .where('recording_id', 'in', meetingIds)
    .where('model', '=', model)
    .execute();
  return rows.flatMap(({ recording_id, stamp, sealed }) => {
    const packed = secrets.openBytes(sealed, recording_id);
    return packed ? [{ stamp, vectors: unpackVectors(packed) }] : [];
  });
}

/** Leaves out a meeting that was edited since it was embedded, so that nothing is found by words that are gone. */
export async function* currentVectors(
  store: Store,
  model: string,
  meetingIds: string[],
): AsyncGenerator<[recordingId: string, vectors: MeetingVectors]> {
  for (const batch of inBatches(meetingIds)) {
    const current = await store.db
      .selectFrom('meeting_vectors as stored')
      .innerJoin('recordings', 'recordings.id', 'stored.recording_id')
      .select(['recording_id', 'stamp'])
      .where('recording_id', 'in', batch)
      .where('stored.model', '=', model)
      .whereRef('stored.revision', '=', 'recordings.revision')
      .execute();
    for (const rows of inBatches(current, MEETINGS_A_READ)) {
      const missing = rows.filter(({ stamp }) => !opened.has(stamp)).map(({ recording_id }) => recording_id);
      const read = missing.length > 0 ? await readVectors(store, model, missing) : [];
      for (const { stamp, vectors } of read) opened.set(stamp, vectors);
      for (const { recording_id, stamp } of rows) {
        const vectors = opened.get(stamp);
        if (vectors) yield [recording_id, vectors];
      }
    }
  }
}
