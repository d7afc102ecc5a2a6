// All of a meeting's readers share its notes, so they are made and stored without suggested names (A3).
// Each reader is then shown the names that they see in the transcript.

import { goesBy } from '../picking/commitments.ts';
import type { DraftLine } from '../picking/lines.ts';
import type { Database, LineRow } from '../platform/tables.ts';
import { type Reader, SPEAKER_LABEL, speakerNameFor, withShownNames } from '../recordings/visible-names.ts';
import { findSpeakers } from '../transcripts/speakers.ts';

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
export async function withSuggestedOwners<Draft extends DraftLine>(
  db: Database,
  recordingId: string,
  drafts: Draft[],
): Promise<Draft[]> {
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

/** For what a model wrote. */
export async function textAsNamed(db: Database, recordingId: string, text: string, reader: Reader): Promise<string> {
  return text.match(SPEAKER_LABEL) ? withShownNames(text, await speakersFor(db, recordingId, reader)) : text;
}
