import type { Corrected, Correction, Edit } from '../../protocol/corrections.ts';
import { MAX_SEGMENTS, MAX_SPEAKERS } from '../../protocol/limits.ts';
import { ApiError } from '../http/errors.ts';
import { queueNotes } from '../notes/jobs.ts';
import { forgetWords, wordsTakenOut } from '../notes/outlines.ts';
import { findNotes, isBeingWritten } from '../notes/queries.ts';
import { prunePeople } from '../people/people.ts';
import { transcriptLocks } from '../platform/locks.ts';
import { betweenSlices } from '../platform/pace.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import { raiseRevision } from '../recordings/change.ts';
import { reloadRecording, requireReady } from '../recordings/queries.ts';
import { type OverlapTalk, planOverlapTalk } from '../transcripts/overlaps.ts';
import { planChanges, type SegmentChanges, storeChanges } from '../transcripts/segment-changes.ts';
import { findVoicedSegments } from '../transcripts/segments.ts';
import { statedCount } from '../transcripts/speaker-count.ts';
import { countTalk, findSpeakers, renewVoiceprint, storeTalkTimes } from '../transcripts/speakers.ts';
import { editConflict, rewrite } from './rewrite.ts';
import { addSpeaker, dropSpeaker } from './speakers.ts';

const EDITS_A_SLICE = 100;

function checkCount(before: number, after: number): void {
  if (after === 0) throw new ApiError('invalid_request', 'The last passage must stay. Delete the meeting instead.');
  if (after > Math.max(before, MAX_SEGMENTS)) {
    throw new ApiError('too_large', `A transcript holds at most ${MAX_SEGMENTS} passages.`);
  }
}

/** An edit that stays with one speaker keeps all of its sound with them. */
function speakersWhoseVoiceMoves({ before, after }: Edit): number[] {
  const ids = [...new Set([...before, ...after].map(({ speaker_id }) => speaker_id))];
  return ids.length === 1 && after.length > 0 ? [] : ids;
}

/** Picked notes quote the transcript, so they are picked anew. No edit sends text to a language model. */
export async function repickNotes(tx: Transaction, recording: RecordingRow): Promise<void> {
  const notes = await findNotes(tx, recording.id);
  if (!notes || notes.model !== null) return;
  const isWriting = await isBeingWritten(tx, recording.id);
  const isAwaitingModel = isWriting && notes.may_use_model;
  const hasNotes = isWriting || notes.revision !== null;
  if (hasNotes && !isAwaitingModel)
    await queueNotes(tx, recording, { mayUseModel: false, isSteered: notes.is_steered === 1 });
}

interface PlannedEdits {
  changes: SegmentChanges;
  overlapTalk: OverlapTalk;
  undo: Edit[];
  takenOut: Set<string>;
}

async function findTakenOut(db: Database, edits: Edit[]): Promise<Set<string>> {
  const textOf = (segments: { text: string }[]): string => segments.map(({ text }) => text).join(' ');
  const words = new Set<string>();
  for (const [index, { before, after }] of edits.entries()) {
    for (const word of wordsTakenOut(textOf(before), textOf(after))) words.add(word);
    if ((index + 1) % EDITS_A_SLICE === 0) await betweenSlices(db);
  }
  return words;
}

async function planEdits(db: Database, recording: RecordingRow, edits: Edit[]): Promise<PlannedEdits> {
  requireReady(recording);
  const starts = edits.flatMap(({ before, after }) => [...before, ...after]).map(({ start }) => start);
  const { removed, added, undo } = await rewrite(db, await findVoicedSegments(db, recording.id, starts), edits);
  if (added.some(({ end }) => end > (recording.duration ?? 0) + 1)) {
    throw new ApiError('invalid_request', 'A passage cannot end after the meeting does.');
  }
  const overlapTalk = await planOverlapTalk(db, recording.id, removed, added);
  return { changes: await planChanges(db, removed, added), overlapTalk, undo, takenOut: await findTakenOut(db, edits) };
}

async function storeCorrection(
  tx: Transaction,
  recording: RecordingRow,
  { edits, new_speakers = [], stated_speakers }: Correction,
  { changes, overlapTalk, undo, takenOut }: PlannedEdits,
  userId: string,
): Promise<Corrected> {
  const { id, owner_id } = recording;
  await raiseRevision(tx, [id]);
  await storeChanges(tx, id, changes);
  const talk = await countTalk(tx, id);
  const passageCount = talk.reduce((sum, { segments }) => sum + segments, 0);
  checkCount(passageCount - changes.added.length + changes.removedIds.length, passageCount);

  const speaking = new Set(talk.map(({ speaker_id }) => speaker_id));
  const arriving = new_speakers.filter((speaker) => speaking.has(speaker.id));
  for (const speaker of arriving) await addSpeaker(tx, recording, speaker, userId);
  const speakers = await findSpeakers(tx, id);
  const silent = speakers.filter((speaker) => !speaking.has(speaker.id));
  if (speakers.length - silent.length < speaking.size) throw editConflict();

  const dropped = await Promise.all(silent.map((speaker) => dropSpeaker(tx, speaker, userId === owner_id)));
  await storeTalkTimes(tx, id, talk, overlapTalk);
  const revoiced = new Set(edits.flatMap(speakersWhoseVoiceMoves));
  for (const speaker of speakers) if (revoiced.has(speaker.id)) await renewVoiceprint(tx, speaker);
  await prunePeople(tx, owner_id);
  // A live meeting's checkpoints hold its words as they were heard.
  await tx.deleteFrom('checkpoints').where('recording_id', '=', id).execute();
  await forgetWords(tx, id, takenOut);
  await repickNotes(tx, recording);

  const remaining = dropped.length > 0 ? Math.min(speaking.size, MAX_SPEAKERS) : undefined;
  const count = stated_speakers === undefined ? remaining : stated_speakers;
  if (count !== undefined) {
    await tx.updateTable('recordings').set(statedCount(count)).where('id', '=', id).execute();
  }
  const hasOtherSpeakers = dropped.length + arriving.length > 0;
  return {
    revision: recording.revision + 1,
    undo: {
      edits: undo,
      new_speakers: dropped,
      stated_speakers: hasOtherSpeakers ? recording.stated_speakers : undefined,
    },
  };
}

/** Makes all of the edits, or none if one of their passages is no longer as the user read it. */
export async function correctTranscript(
  db: Database,
  meeting: RecordingRow,
  correction: Correction,
  userId: string,
): Promise<Corrected> {
  const asPlanned = await reloadRecording(db, meeting);
  const planned = await planEdits(db, asPlanned, correction.edits);
  return write(db, transcriptLocks(meeting), async (tx) => {
    const recording = await reloadRecording(tx, meeting);
    requireReady(recording);
    // Learning the voices anew does not raise the revision.
    const isAsPlanned = recording.revision === asPlanned.revision && recording.voice_model === asPlanned.voice_model;
    const current = isAsPlanned ? planned : await planEdits(tx, recording, correction.edits);
    return storeCorrection(tx, recording, correction, current, userId);
  });
}
