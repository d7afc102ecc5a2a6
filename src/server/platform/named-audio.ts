import type { Database } from './tables.ts';

/** A blob that a row names, with its plain size and its meeting's id. */
export interface NamedAudio {
  key: string;
  size: number;
  meeting: string;
}

export function audioNamedBy(row: Record<string, unknown>): NamedAudio[] {
  const meeting = String(row.recording_id ?? row.id);
  if (row.blob_key) return [{ key: String(row.blob_key), size: Number(row.end) - Number(row.start), meeting }];
  return row.audio_key ? [{ key: String(row.audio_key), size: Number(row.audio_size), meeting }] : [];
}

/** A blob that is not listed here is taken for a leftover, and removed when the data key is rotated. */
export async function listAudio(db: Database): Promise<NamedAudio[]> {
  const rows = [
    await db.selectFrom('recordings').select(['id', 'audio_key', 'audio_size']).execute(),
    await db.selectFrom('tracks').select(['recording_id', 'audio_key', 'audio_size']).execute(),
    await db.selectFrom('pieces').select(['recording_id', 'blob_key', 'start', 'end']).execute(),
  ].flat();
  // By key, since a meeting with one track shares that track's copy.
  return [...new Map(rows.flatMap(audioNamedBy).map((audio) => [audio.key, audio])).values()];
}
