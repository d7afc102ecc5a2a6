// The calls that bring the server up to date with a held meeting. Each can be repeated.
import { PCM_BYTES_PER_SECOND } from '../../protocol/limits.ts';
import type { CreateRecording, FinishRecording } from '../../protocol/recordings.ts';
import { toOneLine } from '../../protocol/text.ts';
import { hasCode, ignoreNotFound } from '../api/errors.ts';
import { call } from '../api/http.ts';
import { notePath, refreshNotes } from '../api/live-notes.ts';
import { recordingPath, refreshRecording } from '../api/recordings.ts';
import { type Block, TRACKS } from '../capture/messages.ts';
import { sendPiece } from '../uploads/send-piece.ts';
import type { HeldNote, Manifest } from './database.ts';
import type { HeldMeeting } from './held-meeting.ts';
import { bytesOf, toPieces } from './pieces.ts';

export async function createMeeting(meeting: HeldMeeting): Promise<void> {
  const { recordingId, details } = meeting.manifest.get();
  const json: CreateRecording = { id: recordingId, ...details };
  await call('/recordings', { method: 'POST', json });
  await meeting.update({ isCreated: true });
}

export async function sendBlocks(meeting: HeldMeeting, blocks: Block[], signal: AbortSignal): Promise<void> {
  const { recordingId, base } = meeting.manifest.get();
  for (const piece of toPieces(blocks)) {
    const path = `${recordingPath(recordingId)}/tracks/${piece.track}?offset=${piece.offset - base}`;
    await sendPiece(path, bytesOf(piece), signal, () => {});
  }
}

export function hasUnsentDetails({ unsentDetails }: Manifest): boolean {
  return Object.keys(unsentDetails).length > 0;
}

export async function sendDetails(meeting: HeldMeeting): Promise<void> {
  const { recordingId, unsentDetails } = meeting.manifest.get();
  // A meeting in the bin takes no details, but must still get its notes and be finished.
  await call(recordingPath(recordingId), { method: 'PATCH', json: unsentDetails }).catch(ignoreNotFound);
  if (meeting.manifest.get().unsentDetails === unsentDetails) await meeting.update({ unsentDetails: {} });
}

/** A note that was still being typed at Stop counts as written. */
export function unsentNote({ notes, isStopped }: Manifest): HeldNote | undefined {
  return notes.find(({ state }) => state === 'unsent' || (state === 'draft' && isStopped));
}

export async function sendNote(meeting: HeldMeeting, note: HeldNote): Promise<void> {
  const text = toOneLine(note.text);
  const { recordingId, base } = meeting.manifest.get();
  const path = notePath(recordingId, note.id);
  const at = Math.max(0, note.at - base / PCM_BYTES_PER_SECOND);
  if (text) await call(path, { method: 'PUT', json: { at, text } });
  else await call(path, { method: 'DELETE' }).catch(ignoreNotFound);
  const { notes } = meeting.manifest.get();
  const isUnchanged = (other: HeldNote): boolean => other.id === note.id && other.text === note.text;
  await meeting.update({ notes: notes.map((other) => (isUnchanged(other) ? { ...other, state: 'sent' } : other)) });
  void refreshNotes(recordingId);
}

export async function seal(meeting: HeldMeeting): Promise<void> {
  const { recordingId, base, end, starts } = meeting.manifest.get();
  const json: Required<FinishRecording> = { lengths: {}, starts: {}, allow_gaps: false };
  for (const track of TRACKS) {
    if (starts[track] === undefined) continue;
    json.lengths[track] = end - base;
    json.starts[track] = Math.max(0, starts[track] - base);
  }
  const path = `${recordingPath(recordingId)}/finish`;
  try {
    await call(path, { method: 'POST', json });
  } catch (error) {
    if (!hasCode(error, 'upload_incomplete') && !hasCode(error, 'conflict')) throw error;
    // All that this browser holds has been sent: what is missing is gone, and what it has forgotten is on the server.
    await call(path, { method: 'POST', json: { ...json, allow_gaps: true } });
  }
  void refreshRecording(recordingId);
}
