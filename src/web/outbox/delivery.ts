// The calls that bring the server up to date with a held meeting. Each can be repeated.
import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import type { FinishRecording } from '../../protocol/recordings.ts';
import { toOneLine } from '../../protocol/text.ts';
import { hasCode, ignoreNotFound } from '../api/errors.ts';
import { call } from '../api/http.ts';
import { refreshNotes } from '../api/live-notes.ts';
import { refreshRecording } from '../api/recordings.ts';
import { sendPiece } from '../api/send-piece.ts';
import { type Block, TRACKS } from '../capture/messages.ts';
import type { HeldNote, Manifest } from './database.ts';
import type { HeldMeeting } from './held-meeting.ts';
import { bytesOf, toPieces } from './pieces.ts';

export async function createMeeting(meeting: HeldMeeting): Promise<void> {
  const { recordingId, details } = meeting.manifest.get();
  await call('POST /recordings', { body: { id: recordingId, ...details } });
  await meeting.update({ isCreated: true });
}

export async function sendBlocks(meeting: HeldMeeting, blocks: Block[], signal: AbortSignal): Promise<void> {
  const { recordingId, base } = meeting.manifest.get();
  for (const piece of toPieces(blocks)) {
    const place = { id: recordingId, track: piece.track, offset: piece.offset - base };
    await sendPiece(place, bytesOf(piece), signal, () => {});
  }
}

export function hasUnsentDetails({ unsentDetails }: Manifest): boolean {
  return Object.keys(unsentDetails).length > 0;
}

export async function sendDetails(meeting: HeldMeeting): Promise<void> {
  const { recordingId, unsentDetails } = meeting.manifest.get();
  // A meeting in the bin takes no details, but must still get its notes and be finished.
  await call('PATCH /recordings/{id}', { params: { id: recordingId }, body: unsentDetails }).catch(ignoreNotFound);
  if (meeting.manifest.get().unsentDetails === unsentDetails) await meeting.update({ unsentDetails: {} });
}

/** A note that was still being typed at Stop counts as written. */
export function unsentNote({ notes, isStopped }: Manifest): HeldNote | undefined {
  return notes.find(({ state }) => state === 'unsent' || (state === 'draft' && isStopped));
}

export async function sendNote(meeting: HeldMeeting, note: HeldNote): Promise<void> {
  const text = toOneLine(note.text);
  const { recordingId, base } = meeting.manifest.get();
  const params = { id: recordingId, note_id: note.id };
  const at = Math.max(0, note.at - base / PCM_BYTES_PER_SECOND);
  if (text) await call('PUT /recordings/{id}/live-notes/{note_id}', { params, body: { at, text } });
  else await call('DELETE /recordings/{id}/live-notes/{note_id}', { params }).catch(ignoreNotFound);
  const { notes } = meeting.manifest.get();
  const isUnchanged = (other: HeldNote): boolean => other.id === note.id && other.text === note.text;
  await meeting.update({ notes: notes.map((other) => (isUnchanged(other) ? { ...other, state: 'sent' } : other)) });
  void refreshNotes(recordingId);
}

export async function seal(meeting: HeldMeeting): Promise<void> {
  const { recordingId, base, end, starts } = meeting.manifest.get();
  const body: Required<FinishRecording> = { lengths: {}, starts: {}, allow_gaps: false };
  for (const track of TRACKS) {
    if (starts[track] === undefined) continue;
    body.lengths[track] = end - base;
    body.starts[track] = Math.max(0, starts[track] - base);
  }
  const params = { id: recordingId };
  try {
    await call('POST /recordings/{id}/finish', { params, body });
  } catch (error) {
    if (!hasCode(error, 'upload_incomplete') && !hasCode(error, 'conflict')) throw error;
    // All that this browser holds has been sent: what is missing is gone, and what it has forgotten is on the server.
    await call('POST /recordings/{id}/finish', { params, body: { ...body, allow_gaps: true } });
  }
  void refreshRecording(recordingId);
}
