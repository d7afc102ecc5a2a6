// All of a meeting's readers share its notes, so they are made and stored without suggested names (A3).
// Each reader is then shown the names that they see in the transcript.

import { goesBy } from '../picking/commitments.ts';
import type { DraftLine } from '../picking/lines.ts';
import type { Database, LineRow } from '../platform/tables.ts';
import { type Reader, speakerNameFor } from '../recordings/visible-names.ts';
import { findSpeakers } from '../transcripts/speakers.ts';

const LABEL = /Speaker (\d+)/g;

function speakersFor(
  db: Database,
  recordingId: string,
  reader: Reader,
): Promise<{ id: number; name: string; shown: string }[]> {
  return db
    .selectFrom('speakers')
    .select(['id', 'name', speakerNameFor(reader).as('shown')])
    .where('recording_id', '=', recordingId)
    .execute();
}

/** Notes whom "Ines, could you…" means, where Ines Duarte is only a suggestion. */
export async function withSuggestedOwners(
  db: Database,
  recordingId: string,
  drafts: DraftLine[],
): Promise<DraftLine[]> {
  const suggestions = (await findSpeakers(db, recordingId)).flatMap(({ suggested_name }) => suggested_name ?? []);
  return drafts.map((draft) => {
    const { owner, owner_speaks } = draft;
    const meant = owner && owner_speaks === null ? suggestions.filter((name) => goesBy(name, owner)) : [];
    return meant.length === 1 ? { ...draft, suggested_owner: meant[0] } : draft;
  });
}

export async function ownerAsNamed(db: Database, row: LineRow, reader: Reader): Promise<string | null> {
  if (row.suggested_owner === null) return row.owner;
  const speakers = await speakersFor(db, row.recording_id, reader);
  return speakers.some(({ shown }) => shown === row.suggested_owner) ? row.suggested_owner : row.owner;
}

/** A model writes of "Speaker 2" if that is all that it was told. */
export async function textAsNamed(
  db: Database,
  { recording_id, origin, text }: LineRow,
  reader: Reader,
): Promise<string> {
  if (origin !== 'model' || !text.match(LABEL)) return text;
  const speakers = await speakersFor(db, recording_id, reader);
  return text.replace(LABEL, (label, number) => {
    const speaker = speakers.find(({ name }) => name === label) ?? speakers.find(({ id }) => id + 1 === Number(number));
    return speaker?.shown ?? label;
  });
}
