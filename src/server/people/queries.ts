import type { Person, PersonDetail } from '../../protocol/people.ts';
import type { Database } from '../platform/tables.ts';
import { findOutdatedPrints, findUnlearntPeople } from './outdated-voiceprints.ts';
import { personNotFound } from './people.ts';

/** By name. `voiceModel` is the one in use, or null while that is missing. */
export async function listPeople(
  db: Database,
  ownerId: string,
  voiceModel: string | null,
  onlyId?: string,
): Promise<Person[]> {
  // Read first, so that a voice which is learnt meanwhile is not left without a state.
  const unlearnt = voiceModel ? await findUnlearntPeople(db, voiceModel, ownerId) : undefined;
  const rows = await db
    .selectFrom('people')
    .innerJoin('speakers', 'person_id', 'people.id')
    .innerJoin('recordings', 'recordings.id', 'recording_id')
    .select(({ fn }) => [
      'people.id',
      'people.name',
      fn.count<number>('recording_id').distinct().as('meeting_count'),
      fn.sum<number>('seconds').as('talk_seconds'),
      fn.max('held_at').as('last_met_at'),
      fn.count<number>('voiceprint').as('prints'),
      fn
        .count<number>('voiceprint')
        .filterWhere('voice_model', '=', voiceModel ?? '')
        .as('usable_prints'),
    ])
    .where('people.owner_id', '=', ownerId)
    .$if(onlyId !== undefined, (query) => query.where('people.id', '=', onlyId ?? ''))
    .where('binned_at', 'is', null)
    .groupBy('people.id')
    .execute();
  return rows
    .map(({ prints, usable_prints, last_met_at, ...person }): Person => {
      const unusable = prints > 0 ? 'other_model' : 'none';
      const voice = usable_prints > 0 ? 'known' : unusable;
      return {
        ...person,
        last_met_at: new Date(last_met_at).toISOString(),
        voice,
        relearning: voice === 'other_model' ? (unlearnt?.get(person.id) ?? null) : null,
      };
    })
    .sort((a, b) => a.name.localeCompare(b.name));
}

export async function describePerson(
  db: Database,
  ownerId: string,
  voiceModel: string | null,
  id: string,
): Promise<PersonDetail> {
  const [person] = await listPeople(db, ownerId, voiceModel, id);
  if (!person) throw personNotFound();
  const rows = await db
    .selectFrom('speakers')
    .innerJoin('recordings', 'recordings.id', 'recording_id')
    .select(({ fn }) => [
      'recordings.id as recording_id',
      'title',
      'held_at',
      fn.sum<number>('seconds').as('talk_seconds'),
      fn.countAll<number>().filterWhere('suggested_name', 'is', null).as('confirmed'),
    ])
    .where('person_id', '=', id)
    .where('binned_at', 'is', null)
    .groupBy('recordings.id')
    .orderBy('held_at', 'desc')
    .execute();
  const outdated = voiceModel ? await findOutdatedPrints(db, voiceModel, { owner_id: ownerId }) : [];
  const theirs = new Map(
    outdated.filter(({ person_id }) => person_id === id).map((print) => [print.recording_id, print]),
  );
  const meetings = rows.map(({ confirmed, ...row }) => ({
    ...row,
    held_at: new Date(row.held_at).toISOString(),
    is_suggested: confirmed === 0,
    relearning: theirs.get(row.recording_id)?.relearning ?? null,
  }));
  return { ...person, meetings };
}
