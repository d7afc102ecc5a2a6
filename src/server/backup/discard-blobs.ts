import { setTimeout as sleep } from 'node:timers/promises';
import { scrubDeleted } from '../platform/database.ts';
import { completeJob, type Job } from '../platform/jobs.ts';
import type { Storage } from '../platform/storage.ts';
import { isAudioHeld } from './audio-hold.ts';

const POLL_MS = 1000;

/** Waits for the backups that are running. One that starts later no longer sees the rows that named this audio. */
export async function discardBlobs({ db, blobs }: Storage, job: Job, signal: AbortSignal): Promise<void> {
  while (await isAudioHeld(db)) await sleep(POLL_MS, undefined, { signal });
  await blobs.remove(job.subject);
  await completeJob(db, job);
  await scrubDeleted(db);
}
