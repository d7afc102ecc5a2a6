// Stores what came of making a meeting's notes.
import { formatClock } from '../../formats/clock.ts';
import type { StoredEndpoint } from '../model-servers/stored.ts';
import type { DraftLine } from '../picking/lines.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import type { ComposedNotes } from './compose.ts';
import { withSuggestedOwners } from './names.ts';
import { storeOutline } from './outlines.ts';
import { type SourcedLine, storeDrafts, updateNotes } from './store.ts';
import type { PickedNotes } from './thread-tasks.ts';

function asSourced(lines: DraftLine[], origin: SourcedLine['origin']): SourcedLine[] {
  return lines.map((line) => ({ ...line, origin }));
}

/** For the meeting from this second on: what the model wrote of it before, and picked lines where it wrote nothing. */
async function coverRest(
  tx: Transaction,
  recordingId: string,
  from: number,
  picked: DraftLine[],
): Promise<SourcedLine[]> {
  const untouched = await tx
    .selectFrom('note_lines')
    .select(['kind', 'text', 'start', 'owner', 'owner_speaks', 'suggested_owner', 'due', 'origin', 'is_suggestion'])
    .where('recording_id', '=', recordingId)
    .where('is_touched', '=', 0)
    .where('start', '>=', from)
    .execute();
  const written = untouched.filter(({ origin }) => origin === 'model');
  if (written.length > 0 && written.length === untouched.length) return written;
  const isUncovered = ({ start }: DraftLine): boolean => start >= from && written.every((line) => line.start < start);
  return [...written, ...asSourced(picked.filter(isUncovered), 'picked')];
}

function describeRest(from: number, rest: SourcedLine[]): string {
  const origins = new Set(rest.map(({ origin }) => origin));
  const sources = [origins.has('model') && 'its earlier ones', origins.has('picked') && 'picked from the transcript'];
  const later = rest.length > 0 ? ` The later lines are ${sources.filter(Boolean).join(', or ')}.` : '';
  return `It wrote the notes only up to ${formatClock(from)}.${later}`;
}

async function storeLines(tx: Transaction, recordingId: string, lines: SourcedLine[]): Promise<void> {
  await storeDrafts(tx, recordingId, await withSuggestedOwners(tx, recordingId, lines));
}

/** A model knows nothing of what users have done to the lines. A dismissed suggestion was never one of them. */
async function findUsersWork(tx: Transaction, recordingId: string): Promise<{ isAny: boolean; isRewording: boolean }> {
  const touched = await tx
    .selectFrom('note_lines')
    .select(['origin', 'is_removed', 'first_text'])
    .where('recording_id', '=', recordingId)
    .where('is_touched', '=', 1)
    .where((row) => row('is_removed', '=', 0).or('is_suggestion', '=', 0))
    .execute();
  const isRewording = touched.some(
    (line) => line.first_text !== '' && (line.origin === 'user' || line.is_removed === 1),
  );
  return { isAny: touched.length > 0, isRewording };
}

export async function storeWritten(
  tx: Transaction,
  recording: RecordingRow,
  { model, url }: StoredEndpoint,
  { lines, gist, title, followUp, failure, writtenUntil }: ComposedNotes,
  picked: PickedNotes,
): Promise<void> {
  const { id, revision, held_at } = recording;
  const rest = writtenUntil === null ? [] : await coverRest(tx, id, writtenUntil, picked.lines);
  await storeLines(tx, id, [...asSourced(lines, 'model'), ...rest]);
  const reasons = [failure?.describe('chat', url), writtenUntil !== null && describeRest(writtenUntil, rest)];
  // Earlier lines are as old as they were.
  const age = rest.some(({ origin }) => origin === 'model') ? {} : { revision, held_at };
  await updateNotes(tx, id, { ...age, model, error: reasons.filter(Boolean).join(' ') || null });
  const usersWork = await findUsersWork(tx, id);
  // The model's gist would bring back what a user took out of its lines, which may have been private.
  const outline = usersWork.isRewording
    ? picked
    : { ...picked, gist: gist ?? picked.gist, title: title ?? picked.title };
  await storeOutline(tx, recording, outline, usersWork.isAny ? null : followUp);
}

export async function storePicked(
  tx: Transaction,
  recording: RecordingRow,
  picked: PickedNotes,
  error: string | null,
): Promise<void> {
  const { id, revision, held_at } = recording;
  await storeLines(tx, id, asSourced(picked.lines, 'picked'));
  await updateNotes(tx, id, { revision, held_at, model: null, error });
  await storeOutline(tx, recording, picked);
}
