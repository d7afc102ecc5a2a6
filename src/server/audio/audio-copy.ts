import { randomUUID } from 'node:crypto';
import type { ByteSource } from '../../byte-source.ts';
import { SAMPLE_RATE } from '../../protocol/limits.ts';
import { type DecodedMedia, decodeMedia, encodeOpus } from '../../speech/index.ts';
import { openBlob } from '../platform/blobs.ts';
import { type Job, whileLeased } from '../platform/jobs.ts';
import type { RecordingRow } from '../platform/tables.ts';
import { dateFromTags } from '../recordings/dating.ts';
import { findRecording, reloadRecording } from '../recordings/queries.ts';
import type { Services } from '../services.ts';
import { inStep } from './in-step.ts';

const TOLERANCE_SECONDS = 0.1;

export interface OpusCopy {
  columns: { audio_key: string; audio_size: number };
  duration: number;
}

/**
 * A prefix for this run's copies. Each run has its own and clears only earlier ones, so a worker that was overtaken can
 * never remove the copy that the next one made.
 */
export async function withoutOldCopies({ db, blobs }: Services, job: Job, recording: RecordingRow): Promise<string> {
  const folderOf = (attempt: number): string => `${recording.storage_key}/kept/${attempt}`;
  let attempt: number | undefined;
  await whileLeased(db, job, async (tx) => {
    const counted = await tx
      .updateTable('recordings')
      .set((row) => ({ copy_attempts: row('copy_attempts', '+', 1) }))
      .where('id', '=', recording.id)
      .where('audio_key', 'is', null)
      .returning('copy_attempts')
      .executeTakeFirst();
    attempt = counted?.copy_attempts;
  });
  if (attempt === undefined) throw new Error('The job was cancelled or taken over.');
  for (let earlier = 1; earlier < attempt; earlier++) await blobs.remove(folderOf(earlier));
  return folderOf(attempt);
}

/** Stores samples as Opus. The copy counts only once it has been read back whole. */
export async function storeOpus(
  { db, blobs }: Services,
  recording: RecordingRow,
  folder: string,
  samples: AsyncIterable<Int16Array>,
  signal: AbortSignal,
  channels = 1,
): Promise<OpusCopy> {
  const audio_key = `${folder}/${randomUUID()}.opus`;
  let duration = 0;
  const audio_size = await blobs.write(audio_key, async (append) => {
    ({ duration } = await encodeOpus(samples, append, { signal, channels }));
  });
  // If the meeting was deleted meanwhile, its audio may have been cleared before this copy arrived.
  if (!(await findRecording(db, recording.id))) {
    await blobs.remove(audio_key);
    throw new Error('The meeting was deleted.');
  }

  let readBack = 0;
  for await (const { length } of (await decodeMedia(openBlob(blobs, audio_key, audio_size), { signal })).samples) {
    readBack += length / SAMPLE_RATE;
  }
  if (Math.abs(readBack - duration) > TOLERANCE_SECONDS) {
    throw new Error(`The Opus copy holds ${readBack} s instead of ${duration} s.`);
  }
  return { columns: { audio_key, audio_size }, duration };
}

/** Makes `count` copies side by side. Each step has the next samples of each. If one fails, all stop. */
export async function storeOpusCopies(
  services: Services,
  recording: RecordingRow,
  folder: string,
  steps: AsyncIterator<Int16Array[]>,
  count: number,
  signal: AbortSignal,
): Promise<OpusCopy[]> {
  signal.throwIfAborted();
  const together = inStep(steps, count);
  async function* samplesOf(index: number): AsyncIterable<Int16Array> {
    for await (const step of together) yield step[index] ?? new Int16Array();
  }
  const failed = new AbortController();
  const stop = (): void => failed.abort(signal.reason);
  signal.addEventListener('abort', stop);
  const copies = Array.from({ length: count }, (_, index) =>
    storeOpus(services, recording, folder, samplesOf(index), failed.signal),
  );
  await Promise.all(copies.map((copy) => copy.catch((error: unknown) => failed.abort(error))));
  signal.removeEventListener('abort', stop);
  failed.signal.throwIfAborted();
  return Promise.all(copies);
}

/** With what decoding told of the file. */
export interface UploadCopy extends OpusCopy {
  dateTags: string[];
  warning: string | null;
}

export async function copyUpload(
  services: Services,
  job: Job,
  recording: RecordingRow,
  source: ByteSource,
  signal: AbortSignal,
): Promise<UploadCopy> {
  let media: DecodedMedia | undefined;
  // Lazy, so that no decoder is left waiting when the store refuses the copy.
  async function* samples(): AsyncIterable<Int16Array> {
    media = await decodeMedia(source, { signal });
    yield* media.samples;
  }
  const copy = await storeOpus(
    services,
    recording,
    await withoutOldCopies(services, job, recording),
    samples(),
    signal,
  );
  return { ...copy, dateTags: media?.dateTags ?? [], warning: media?.warning() ?? null };
}

/** Makes an imported file's copy for playback, unless an earlier run has, and dates the meeting by its metadata. */
export async function keepAudioCopy(
  services: Services,
  job: Job,
  recording: RecordingRow,
  source: ByteSource,
  signal: AbortSignal,
): Promise<void> {
  const { db, changes } = services;
  if (recording.audio_key) return;
  const { columns, duration, dateTags } = await copyUpload(services, job, recording, source, signal);
  await whileLeased(db, job, async (tx) =>
    tx
      .updateTable('recordings')
      .set({ ...columns, duration, ...dateFromTags(await reloadRecording(tx, recording), dateTags) })
      .where('id', '=', recording.id)
      .execute(),
  );
  changes.announce(recording);
}
