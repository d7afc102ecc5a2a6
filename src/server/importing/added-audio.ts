// Audio that is added to a meeting which has only text. The meeting stays ready, and text only, until the audio plays.

import { randomUUID } from 'node:crypto';
import type { Updateable } from 'kysely';
import type { FileDetails } from '../../protocol/importing.ts';
import { checkFileSize } from '../audio/track-limits.ts';
import { uploadPrefix } from '../audio/tracks.ts';
import { repickNotes } from '../corrections/correct.ts';
import { ApiError } from '../http/errors.ts';
import { enqueueJob } from '../platform/jobs.ts';
import type { RecordingRow, Tables, Transaction } from '../platform/tables.ts';
import { changeRecording } from '../recordings/change.ts';
import { dateFromAddedAudio } from '../recordings/dating.ts';
import { storedDigest } from '../recordings/duplicates.ts';
import { reloadRecording, requireReady } from '../recordings/queries.ts';
import { NO_ERROR } from '../recordings/states.ts';
import type { Services } from '../services.ts';

async function update(tx: Transaction, { id }: RecordingRow, columns: Updateable<Tables['recordings']>): Promise<void> {
  await tx.updateTable('recordings').set(columns).where('id', '=', id).execute();
}

async function dropUpload(tx: Transaction, { id, storage_key }: RecordingRow): Promise<void> {
  await tx.deleteFrom('pieces').where('recording_id', '=', id).execute();
  const { numDeletedRows } = await tx.deleteFrom('tracks').where('recording_id', '=', id).executeTakeFirstOrThrow();
  if (numDeletedRows > 0n) await enqueueJob(tx, 'discard-blobs', storage_key);
}

/** A job that has yet to clear the meeting's earlier audio would take the new audio with it. */
async function safeStorageKey(tx: Transaction, recording: RecordingRow): Promise<string> {
  // A new key also stops a request that is still storing the earlier file.
  if (recording.added_audio) return randomUUID();
  const clearing = await tx
    .selectFrom('jobs')
    .select('id')
    .where('kind', '=', 'discard-blobs')
    .where('subject', 'in', [recording.storage_key, uploadPrefix(recording)])
    .executeTakeFirst();
  return clearing ? randomUUID() : recording.storage_key;
}

function refuseIfPacking({ added_audio }: RecordingRow): void {
  if (added_audio === 'packing') throw new ApiError('conflict', 'Audio has just been added to this meeting.');
}

/** Opens the meeting's file track. For the file that is on its way already, it changes nothing, so that it can resume. */
export async function beginAddingAudio(
  services: Services,
  recording: RecordingRow,
  file: FileDetails,
): Promise<RecordingRow> {
  const { file_name = null, file_size = null, time_zone } = file;
  const file_digest = file.file_digest ? storedDigest(recording.owner_id, file.file_digest) : null;
  if (file_size !== null) checkFileSize(file_size);
  let { storage_key } = recording;
  await changeRecording(services, recording, async (tx, current) => {
    requireReady(current);
    if (!current.is_text_only) throw new ApiError('conflict', 'This meeting has its audio already.');
    if (current.source === 'live')
      throw new ApiError('conflict', 'Audio cannot be added to a meeting that was recorded here.');
    refuseIfPacking(current);
    const isSameFile = file_digest !== null && file_digest === current.file_digest;
    if (current.added_audio === 'uploading' && isSameFile) return;
    await dropUpload(tx, current);
    storage_key = await safeStorageKey(tx, current);
    const dated = dateFromAddedAudio(current, file);
    await update(tx, current, {
      ...NO_ERROR,
      ...{ file_name, file_size, file_digest, time_zone },
      ...dated,
      storage_key,
      source: 'file',
      is_sealed: 0,
      added_audio: 'uploading',
      warning: null,
    });
    if (dated.held_at !== current.held_at) await repickNotes(tx, current);
  });
  return reloadRecording(services.db, { ...recording, storage_key });
}

/** Gives up audio that is on its way, or could not be read. */
export function dropAddedAudio(services: Services, recording: RecordingRow): Promise<void> {
  return changeRecording(services, recording, async (tx, current) => {
    refuseIfPacking(current);
    if (!current.added_audio) return;
    await dropUpload(tx, current);
    const noFile = { file_name: null, file_size: null, file_digest: null };
    await update(tx, current, { ...NO_ERROR, ...noFile, is_sealed: 1, added_audio: null, warning: null });
  });
}

export function notAudio(): ApiError {
  return new ApiError('invalid_request', 'This file is text or a document, not audio or video.');
}
