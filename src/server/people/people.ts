import { randomUUID } from 'node:crypto';
import { ApiError } from '../http/errors.ts';
import type { Database, PersonRow, Transaction } from '../platform/tables.ts';
import { raiseRevision } from '../recordings/change.ts';

const NAMES = new Intl.Collator('en', { sensitivity: 'accent' });

async function findByName(db: Database, ownerId: string, name: string): Promise<PersonRow | undefined> {
  const people = await db.selectFrom('people').selectAll().where('owner_id', '=', ownerId).execute();
  return people.find((one) => one.name === name) ?? people.find((one) => NAMES.compare(one.name, name) === 0);
}

export function personNotFound(): ApiError {
  return new ApiError('not_found', 'There is no such person.');
}

export function findPerson(db: Database, ownerId: string, id: string): Promise<PersonRow> {
  return db
    .selectFrom('people')
    .selectAll()
    .where('id', '=', id)
    .where('owner_id', '=', ownerId)
    .executeTakeFirstOrThrow(personNotFound);
}

/** The user's person with this name in any letter case, who is added if there is none. */
export async function personNamed(tx: Transaction, owner_id: string, name: string): Promise<PersonRow> {
  return (
    (await findByName(tx, owner_id, name)) ??
    tx.insertInto('people').values({ id: randomUUID(), owner_id, name }).returningAll().executeTakeFirstOrThrow()
  );
}

/** A name is not kept past its last meeting. */
export async function prunePeople(tx: Transaction, ownerId: string): Promise<void> {
  await tx
    .deleteFrom('people')
    .where('owner_id', '=', ownerId)
    .where(({ not, exists, selectFrom }) =>
      not(exists(selectFrom('speakers').select('person_id').whereRef('person_id', '=', 'people.id'))),
    )
    .execute();
}

async function moveSpeakers(tx: Transaction, from: PersonRow, { id, name }: PersonRow): Promise<void> {
  const theirs = tx.updateTable('speakers').where('person_id', '=', from.id);
  await theirs.set({ person_id: id, name }).where('suggested_name', 'is', null).execute();
  await theirs.set({ person_id: id, suggested_name: name }).where('suggested_name', 'is not', null).execute();
}

export async function renamePerson(tx: Transaction, person: PersonRow, name: string): Promise<void> {
  const namesake = await findByName(tx, person.owner_id, name);
  if (namesake && namesake.id !== person.id) {
    throw new ApiError('conflict', 'Someone else has that name. If they are the same person, merge the two.');
  }
  await tx.updateTable('people').set({ name }).where('id', '=', person.id).execute();
  await moveSpeakers(tx, person, { ...person, name });
}

export async function mergePeople(tx: Transaction, person: PersonRow, intoId: string): Promise<void> {
  if (intoId === person.id) throw new ApiError('invalid_request', 'A person cannot be merged with themselves.');
  await moveSpeakers(tx, person, await findPerson(tx, person.owner_id, intoId));
  await prunePeople(tx, person.owner_id);
}

/** Removes the voiceprints, and the measurements of the voice that they were made from. The name stays. */
export async function forgetVoice(tx: Transaction, { id }: PersonRow): Promise<void> {
  const theirSegments = tx
    .selectFrom('speakers')
    .innerJoin('segments', (join) =>
      join.onRef('segments.recording_id', '=', 'speakers.recording_id').onRef('speaker_id', '=', 'speakers.id'),
    )
    .select('segments.id')
    .where('person_id', '=', id);
  await tx.deleteFrom('segment_voices').where('segment_id', 'in', theirSegments).execute();
  const theirMeetings = tx
    .selectFrom('speakers')
    .innerJoin('recordings', 'recordings.id', 'recording_id')
    .select('recording_id')
    .where('person_id', '=', id)
    .where('status', '=', 'ready');
  await tx.deleteFrom('checkpoints').where('recording_id', 'in', theirMeetings).execute();
  const speakers = await tx
    .updateTable('speakers')
    .set({ voiceprint: null, is_enrolled: 0 })
    .where('person_id', '=', id)
    .returning('recording_id')
    .execute();
  await raiseRevision(
    tx,
    speakers.map(({ recording_id }) => recording_id),
  );
}
