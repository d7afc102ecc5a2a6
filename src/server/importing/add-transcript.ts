// Gives a meeting that exists already the words and speakers of a transcript file.

import { hasTranscript } from '../../protocol/has-transcript.ts';
import type { FileDetails } from '../../protocol/importing.ts';
import { defaultSpeakerName } from '../../protocol/transcripts.ts';
import { uploadAmong } from '../audio/kept-audio.ts';
import { findTracks } from '../audio/tracks.ts';
import { ApiError } from '../http/errors.ts';
import { queueNotes } from '../notes/jobs.ts';
import { prunePeople } from '../people/people.ts';
import { cancelJobs } from '../platform/jobs.ts';
import { betweenSlices } from '../platform/pace.ts';
import type { Database, RecordingRow, Transaction } from '../platform/tables.ts';
import { removeCheckpoints } from '../processing/checkpoints.ts';
import { stopImproving } from '../processing/improving.ts';
import { queuePacking } from '../processing/queue.ts';
import { changeTranscript, raiseRevision } from '../recordings/change.ts';
import { dateFromDetails } from '../recordings/dating.ts';
import { storedDigest } from '../recordings/duplicates.ts';
import { NO_ERROR, type RecordingColumns, transition } from '../recordings/states.ts';
import { catchUpIndex } from '../search-index/backlog.ts';
import type { Services } from '../services.ts';
import { storeOverlaps } from '../transcripts/overlaps.ts';
import { findCorrectedStretches } from '../transcripts/queries.ts';
import { storeChanges } from '../transcripts/segment-changes.ts';
import { type StorableSegment, toStorable } from '../transcripts/segments.ts';
import { findSpeakers } from '../transcripts/speakers.ts';
import { fitToAudio } from './fit.ts';
import { addSpeakers, type ReadTranscript, readBatch } from './imported-text.ts';

export type PlannedTranscript = ReadTranscript & { segments: StorableSegment[] };

/** Done before the transaction, which on SQLite keeps all other writers waiting. */
export async function planTranscript(db: Database, file: ReadTranscript): Promise<PlannedTranscript> {
  const segments: StorableSegment[] = [];
  for (const batch of file.batches) {
    segments.push(...readBatch(file, batch).map(toStorable));
    await betweenSlices(db);
  }
  return { ...file, segments };
}

/** Puts the file's transcript in the place of whatever the meeting has, and ends all work on that. */
export async function storeTranscript(
  tx: Transaction,
  recording: RecordingRow,
  file: PlannedTranscript,
  alongside: RecordingColumns,
): Promise<void> {
  const { id, owner_id } = recording;
  await stopImproving(tx, recording);
  await cancelJobs(tx, id);
  await removeCheckpoints(tx, id);
  const earlier = await tx.selectFrom('segments').select('id').where('recording_id', '=', id).execute();
  const altered = { columns: [], words: [], voices: [] };
  await storeChanges(tx, id, { removedIds: earlier.map((segment) => segment.id), added: file.segments, altered });
  await storeOverlaps(tx, id, []);
  await tx.deleteFrom('speakers').where('recording_id', '=', id).execute();
  await addSpeakers(tx, recording, file);
  await prunePeople(tx, owner_id);
  await transition(tx, recording, 'transcript_imported', {
    ...NO_ERROR,
    ...{ model: null, voice_model: null, language: null, is_other_language: 0, count_doubt: null },
    is_transcript_imported: 1,
    transcript_digest: storedDigest(owner_id, file.digest),
    transcript_warning: file.warning,
    duration: file.duration,
    ...alongside,
  });
  await raiseRevision(tx, [id]);
  await queueNotes(tx, recording);
}

/** A passage that was removed leaves no trace but the revision, so any change since the first transcript counts. */
async function holdsUsersWork(
  tx: Transaction,
  { id, revision, is_transcript_imported, is_text_only }: RecordingRow,
): Promise<boolean> {
  // Transcribing again would not bring these back.
  if (is_transcript_imported || is_text_only) return true;
  if (revision > 1 || (await findCorrectedStretches(tx, id)).length > 0) return true;
  return (await findSpeakers(tx, id)).some((speaker) => speaker.name !== defaultSpeakerName(speaker.id));
}

function requireWholeAudio({ status, source, audio_key, is_text_only, added_audio }: RecordingRow): void {
  if (status === 'recording' || !source || (source === 'live' && !audio_key && !is_text_only)) {
    throw new ApiError(
      'not_ready',
      "This meeting's audio is still arriving, or being packed. Add the transcript later.",
    );
  }
  if (added_audio === 'failed') throw new ApiError('conflict', 'Remove or replace the audio that failed first.');
}

export async function addTranscript(
  services: Services,
  recording: RecordingRow,
  file: ReadTranscript,
  details: FileDetails & { mayReplace: boolean },
): Promise<void> {
  const planned = await planTranscript(services.db, file);
  await changeTranscript(services, recording, async (tx, current) => {
    requireWholeAudio(current);
    if (!details.mayReplace && (await holdsUsersWork(tx, current))) {
      const detail = 'The new transcript would replace names, corrections, or a transcript that cannot be made again.';
      throw new ApiError('would_replace_edits', detail);
    }
    const { status, is_text_only, added_audio, duration, source } = current;
    // A file that was waiting to be transcribed, or failed to be, now only has to become playable.
    const isUntranscribed = status !== 'ready' && !hasTranscript(current);
    const isUnpacked = isUntranscribed && uploadAmong(await findTracks(tx, current.id)) !== undefined;
    const extent = { duration: file.duration, transcript_warning: file.warning };
    await storeTranscript(tx, current, planned, {
      ...(source === 'file' && dateFromDetails(current, details)),
      ...(!is_text_only && !isUnpacked && fitToAudio(extent, duration ?? 0)),
    });
    if (isUnpacked || added_audio === 'packing') await queuePacking(tx, current);
  });
  await catchUpIndex(services.db);
}
