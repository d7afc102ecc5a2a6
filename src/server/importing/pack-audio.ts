import type { ByteSource } from '../../byte-source.ts';
import { decodeSeparately } from '../../speech/index.ts';
import { copyUpload, type UploadCopy } from '../audio/audio-copy.ts';
import { uploadAmong } from '../audio/kept-audio.ts';
import { keepPartyCopy } from '../audio/party-copy.ts';
import { discardUpload, findTracks, openTrack } from '../audio/tracks.ts';
import { repickNotes } from '../corrections/correct.ts';
import { completeJob, type Job, whileLeased } from '../platform/jobs.ts';
import type { RecordingRow, TrackRow, Transaction } from '../platform/tables.ts';
import { describeFailure, rethrowIfInterrupted } from '../processing/failure.ts';
import { dateFromTags } from '../recordings/dating.ts';
import { noteDigest } from '../recordings/duplicates.ts';
import { findRecording, reloadRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { fitToAudio } from './fit.ts';

/** Those of a run that did not come to its end. The next run removes their blobs. */
async function forgetCopies(tx: Transaction, { id }: RecordingRow): Promise<void> {
  const noCopy = { audio_key: null, audio_size: null };
  await tx.updateTable('recordings').set(noCopy).where('id', '=', id).execute();
  await tx.updateTable('tracks').set(noCopy).where('recording_id', '=', id).execute();
}

async function countParties(source: ByteSource, signal: AbortSignal): Promise<number> {
  let parties = 1;
  for await (const sounds of (await decodeSeparately(source, 'parties', { signal })).samples) {
    parties = Math.max(parties, sounds.length);
  }
  return parties;
}

/** The same copies as a transcription leaves, so that one can still be made as well as from the upload. */
async function makeCopies(
  services: Services,
  job: Job,
  recording: RecordingRow,
  upload: TrackRow,
  signal: AbortSignal,
): Promise<UploadCopy> {
  const { db } = services;
  const source = openTrack(services, upload);
  await whileLeased(db, job, (tx) => forgetCopies(tx, recording));
  await noteDigest(services, job, recording, source);
  const copy = await copyUpload(services, job, recording, source, signal);
  await whileLeased(db, job, (tx) =>
    tx.updateTable('recordings').set(copy.columns).where('id', '=', recording.id).execute(),
  );
  const parties = await countParties(source, signal);
  await keepPartyCopy(services, job, recording, { ...upload, audio_key: null }, parties, signal);
  return copy;
}

async function makePlayable(tx: Transaction, before: RecordingRow, copy: UploadCopy): Promise<void> {
  const current = await reloadRecording(tx, before);
  const dated = dateFromTags(current, copy.dateTags);
  const warning = current.warning ?? copy.warning;
  await tx
    .updateTable('recordings')
    .set({
      ...dated,
      ...fitToAudio(current, copy.duration),
      is_text_only: 0,
      added_audio: null,
      audio_added_at: Date.now(),
      warning,
    })
    .where('id', '=', current.id)
    .execute();
  if (dated.held_at !== current.held_at) await repickNotes(tx, current);
  // An upload with a warning is kept: it may hold audio that the copy lacks.
  if (!warning) await discardUpload(tx, current);
}

/** The `pack-audio` job: makes the audio of a meeting that has its transcript playable. A failure keeps the upload. */
export async function packAudio(services: Services, job: Job, signal: AbortSignal): Promise<void> {
  const { db, log, changes } = services;
  const recording = await findRecording(db, job.subject);
  const upload = uploadAmong(await findTracks(db, job.subject));
  if (recording?.added_audio !== 'packing' || !upload) return completeJob(db, job);
  try {
    const copy = await makeCopies(services, job, recording, upload, signal);
    await completeJob(db, job, (tx) => makePlayable(tx, recording, copy));
  } catch (error) {
    rethrowIfInterrupted(error, signal);
    await completeJob(db, job, async (tx) => {
      log.warn({ err: error, recording: recording.id }, 'Audio could not be added to a meeting');
      await forgetCopies(tx, recording);
      const failure = { added_audio: 'failed', ...describeFailure(error) } as const;
      await tx.updateTable('recordings').set(failure).where('id', '=', recording.id).execute();
    });
  }
  changes.announce(recording);
}
