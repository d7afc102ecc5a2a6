import type { Relearning } from '../../protocol/people.ts';
import type { RecordingStatus } from '../../protocol/recordings.ts';
import type { Database } from '../platform/tables.ts';
import { findSetbacks, isFinal, type Setback } from './relearning-setbacks.ts';

const BEST_FIRST: Relearning[] = ['under_way', 'failed', 'audio_gone'];

/** A voiceprint that another voice model made. */
export interface OutdatedPrint {
  recording_id: string;
  status: RecordingStatus;
  person_id: string;
  relearning: Relearning;
}

function relearningAfter(setback: Setback | undefined): Relearning {
  if (!setback || !isFinal(setback)) return 'under_way';
  return setback.is_audio_gone ? 'audio_gone' : 'failed';
}

/** Newest first, and none from the bin. `voiceModel` is the one in use. */
export async function findOutdatedPrints(
  db: Database,
  voiceModel: string,
  only: { owner_id?: string; id?: string; withAudio?: boolean } = {},
): Promise<OutdatedPrint[]> {
  const rows = await db
    .selectFrom('recordings')
    // SQLite takes the tables of a cross join in this order, and so reads no speakers of meetings that are up to date.
    .crossJoin('speakers')
    .select(['recording_id', 'status', 'person_id', 'storage_key', 'is_text_only'])
    .whereRef('recording_id', '=', 'recordings.id')
    .$if(only.owner_id !== undefined, (query) => query.where('owner_id', '=', only.owner_id ?? ''))
    .$if(only.id !== undefined, (query) => query.where('recordings.id', '=', only.id ?? ''))
    .$if(only.withAudio === true, (query) => query.where('is_text_only', '=', 0))
    .where('binned_at', 'is', null)
    .where('voice_model', '!=', voiceModel)
    .where('voiceprint', 'is not', null)
    .where('person_id', 'is not', null)
    .$narrowType<{ person_id: string }>()
    .orderBy('created_at', 'desc')
    .execute();
  if (rows.length === 0) return [];
  const setbacks = await findSetbacks(db);
  return rows.map(({ storage_key, is_text_only, ...print }) => ({
    ...print,
    relearning: is_text_only ? 'audio_gone' : relearningAfter(setbacks.get(storage_key)),
  }));
}

/** A meeting that is not ready is being transcribed, which measures its voices anyway. */
export function isDue({ relearning, status }: OutdatedPrint): boolean {
  return relearning === 'under_way' && status === 'ready';
}

function betterOf(outlook: Relearning, other = outlook): Relearning {
  return BEST_FIRST.indexOf(outlook) < BEST_FIRST.indexOf(other) ? outlook : other;
}

/** The people who have no voiceprint of `voiceModel`, only of others, each with their outlook. */
export async function findUnlearntPeople(
  db: Database,
  voiceModel: string,
  ownerId?: string,
): Promise<Map<string, Relearning>> {
  const outdated = await findOutdatedPrints(db, voiceModel, { owner_id: ownerId });
  if (outdated.length === 0) return new Map();
  const known = await db
    .selectFrom('recordings')
    .innerJoin('speakers', 'recording_id', 'recordings.id')
    .select('person_id')
    .distinct()
    .$if(ownerId !== undefined, (query) => query.where('owner_id', '=', ownerId ?? ''))
    .where('binned_at', 'is', null)
    .where('voice_model', '=', voiceModel)
    .where('voiceprint', 'is not', null)
    .execute();
  const outlooks = new Map<string, Relearning>();
  for (const { person_id, relearning } of outdated) {
    outlooks.set(person_id, betterOf(relearning, outlooks.get(person_id)));
  }
  for (const { person_id } of known) if (person_id) outlooks.delete(person_id);
  return outlooks;
}

/** Whether one of the owner's people cannot be recognised yet, and soon will be. */
export async function isAnyoneAwaited(db: Database, voiceModel: string, ownerId: string): Promise<boolean> {
  return [...(await findUnlearntPeople(db, voiceModel, ownerId)).values()].includes('under_way');
}
