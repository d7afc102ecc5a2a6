// A suggestion tells whom the owner has met elsewhere, so it is kept out of `speakers.name` (A3). A query that does
// not ask here shows "Speaker N" to everybody.
import { type RawBuilder, sql } from 'kysely';
import type { SpeakerRow } from '../platform/tables.ts';

/** Whom a text is for: a user's id, or `ANY_READER`. */
export type Reader = string | null;
/** For what is stored, or sent on, where all who may read the meeting can see it. */
export const ANY_READER: Reader = null;

/** For a query on `speakers`. */
export function speakerNameFor(reader: Reader): RawBuilder<string> {
  return sql<string>`case
    when speakers.suggested_name is not null
      and ${reader} = (select owner_id from recordings as own where own.id = speakers.recording_id)
    then speakers.suggested_name else speakers.name end`;
}

/** The name, and whether it is a suggestion, as the meeting's owner or another reader sees them. */
export function visibleName(
  { name, suggested_name }: Pick<SpeakerRow, 'name' | 'suggested_name'>,
  isOwner: boolean,
): { name: string; is_suggested: boolean } {
  return isOwner && suggested_name !== null
    ? { name: suggested_name, is_suggested: true }
    : { name, is_suggested: false };
}

export const SPEAKER_LABEL = /Speaker (\d+)/g;

/** A model writes of "Speaker 2" if that is all that it was told. `shown` is the name that the reader sees. */
export function withShownNames(text: string, speakers: { id: number; name: string; shown: string }[]): string {
  return text.replace(SPEAKER_LABEL, (label, number) => {
    const speaker = speakers.find(({ name }) => name === label) ?? speakers.find(({ id }) => id + 1 === Number(number));
    return speaker?.shown ?? label;
  });
}
