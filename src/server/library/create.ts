import { randomUUID } from 'node:crypto';
import { titleFromFileName } from '../../formats/index.ts';
import type { FileDetails } from '../../protocol/importing.ts';
import { ABANDONED_AFTER_SECONDS } from '../../protocol/limits.ts';
import type { CreateRecording } from '../../protocol/recordings.ts';
import { titleOfZoomFolder } from '../../protocol/zoom-folder.ts';
import { checkFileSize } from '../audio/track-limits.ts';
import { ApiError } from '../http/errors.ts';
import { enqueueJob } from '../platform/jobs.ts';
import { meetingLock } from '../platform/locks.ts';
import type { RecordingRow, Transaction } from '../platform/tables.ts';
import { write } from '../platform/transactions.ts';
import type { Change } from '../recordings/change.ts';
import { dateFromDetails } from '../recordings/dating.ts';
import { refuseDuplicate, storedDigest } from '../recordings/duplicates.ts';
import { findOwnRecording, meetingNotFound } from '../recordings/queries.ts';
import { FIRST_STATUS } from '../recordings/states.ts';
import { UNTITLED } from '../recordings/untitled.ts';
import { indexTitle } from '../search-index/entries.ts';
import type { Services } from '../services.ts';
import { statedCount } from '../transcripts/speaker-count.ts';

async function awaitFirstPiece(tx: Transaction, { id, source }: RecordingRow): Promise<void> {
  if (!source) await enqueueJob(tx, 'expire-empty', id, Date.now() + ABANDONED_AFTER_SECONDS * 1000);
}

/** The files in one of Zoom's folders have names such as `audio1234567890.m4a`. */
export function titleFor({ file_name, folder = '' }: FileDetails): string {
  return titleOfZoomFolder(folder) ?? (file_name ? titleFromFileName(file_name) : UNTITLED);
}

/** With an id that the owner has used before, gives that recording unchanged. */
export async function createRecording(
  { db, changes }: Services,
  ownerId: string,
  details: CreateRecording,
  byCompanion = false,
  begin: Change = awaitFirstPiece,
): Promise<RecordingRow> {
  const { id = randomUUID(), title, file_name, file_size, speakers, shared_microphone, language } = details;
  // A Companion must not learn which files its user has (C20).
  const file_digest = byCompanion ? undefined : details.file_digest;
  if (details.if_duplicate === 'refuse' && !file_digest) {
    throw new ApiError('invalid_request', 'Without a file_digest, a duplicate cannot be known.');
  }
  if (file_size !== undefined) checkFileSize(file_size);
  const now = Date.now();
  const recording = await write(db, [meetingLock(id)], async (tx) => {
    const created = await tx
      .insertInto('recordings')
      .values({
        id,
        owner_id: ownerId,
        storage_key: randomUUID(),
        title: title ?? titleFor(details),
        status: FIRST_STATUS.withAudio,
        created_at: now,
        ...dateFromDetails({ held_at: now, date_source: null }, details),
        time_zone: details.time_zone,
        file_name,
        file_size,
        file_digest: file_digest && storedDigest(ownerId, file_digest),
        source: file_size === undefined ? null : 'file',
        by_companion: byCompanion ? 1 : 0,
        ...statedCount(speakers ?? null),
        shared_microphone: shared_microphone ? 1 : 0,
        stated_language: language,
      })
      .onConflict((conflict) => conflict.doNothing())
      .returningAll()
      .executeTakeFirst();
    if (created && file_digest && details.if_duplicate === 'refuse') {
      await refuseDuplicate(tx, ownerId, { file_name, file_size, file_digest });
    }
    if (created) await indexTitle(tx, id, created.title);
    if (created) await begin(tx, created);
    return created ?? findOwnRecording(tx, ownerId, id);
  });
  if (!recording || (byCompanion && !recording.by_companion)) throw meetingNotFound();
  changes.announce(recording);
  return recording;
}
