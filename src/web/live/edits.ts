import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import type { UpdateRecording } from '../../protocol/recordings.ts';
import type { HeldNote } from '../outbox/database.ts';
import type { HeldMeeting } from '../outbox/held-meeting.ts';

export function changeDetails(meeting: HeldMeeting, changes: UpdateRecording): Promise<void> {
  const { details, unsentDetails } = meeting.manifest.get();
  return meeting.update({ details: { ...details, ...changes }, unsentDetails: { ...unsentDetails, ...changes } });
}

export function editNote(meeting: HeldMeeting, id: string, text: string): Promise<void> {
  const { notes } = meeting.manifest.get();
  return meeting.update({ notes: notes.map((note) => (note.id === id ? { ...note, text, state: 'unsent' } : note)) });
}

export function draftIn(notes: HeldNote[]): HeldNote | undefined {
  return notes.find(({ state }) => state === 'draft');
}

/** A note is stamped at its first letter, and is kept from then on. */
export function typeNote(meeting: HeldMeeting, text: string): Promise<void> {
  const { notes, end } = meeting.manifest.get();
  const draft = draftIn(notes) ?? { id: crypto.randomUUID(), at: end / PCM_BYTES_PER_SECOND };
  const written = notes.filter(({ id }) => id !== draft.id);
  return meeting.update({ notes: text ? [...written, { ...draft, text, state: 'draft' }] : written });
}
