// The queue of files that are on their way to the server.
import type { Recording } from '../../protocol/recordings.ts';
import { hasCode, messageOf } from '../api/errors.ts';
import { deleteRecording, dropAddedAudio, refreshRecording } from '../api/recordings.ts';
import { session } from '../api/session.ts';
import { createStore, useStore } from '../lib/store.ts';
import { timeLeftEstimator } from './time-left.ts';
import { matchesStoredBytes, sendFile, type Transfer } from './transfer.ts';

export interface Upload {
  /** The id of its recording, or the one that a new recording will get. */
  id: string;
  file: File;
  phase: 'waiting' | 'checking' | 'sending' | 'reconnecting' | 'failed';
  sent: number;
  secondsLeft: number | null;
  error?: string;
  controller: AbortController;
  /** Absent for a file that would only be refused again. */
  retry?(): void;
}

/** A transfer whose turn has come. */
export interface UploadTask extends Transfer {
  /** Says which meeting the file goes to, and all that is left to do if it has to be tried again. */
  sendTo(id: string, rest: Work): void;
}

type Work = (task: UploadTask) => Promise<unknown>;

export const uploads = createStore<Upload[]>([]);

// One recording at a time: the first is being transcribed while the rest are sent, and connections stay free for the
// app. Transcripts are small, so they have a queue of their own.
const queues = { media: Promise.resolve(), text: Promise.resolve() };

export function useUpload(id: string): Upload | undefined {
  return useStore(uploads).find((upload) => upload.id === id);
}

export function isActive(upload: Upload): boolean {
  return upload.phase !== 'failed';
}

/** Stops sending, and leaves what the server has. */
export function dismissUploads(isMeant: (upload: Upload) => boolean): void {
  for (const { controller } of uploads.get().filter(isMeant)) controller.abort();
  uploads.set(uploads.get().filter((upload) => !isMeant(upload)));
}

export function dismissUpload(id: string): void {
  dismissUploads((upload) => upload.id === id);
}

export async function discardRecording(id: string): Promise<void> {
  dismissUpload(id);
  await deleteRecording(id);
}

export async function discardAddedAudio(id: string): Promise<void> {
  dismissUpload(id);
  await dropAddedAudio(id);
}

/** Shows a failure that has happened outside the queue. */
export function showRefusal(file: File, error: unknown): void {
  const upload = { id: crypto.randomUUID(), file, controller: new AbortController(), sent: 0, secondsLeft: null };
  uploads.set([...uploads.get(), { ...upload, phase: 'failed', error: messageOf(error) }]);
}

/** Shows the file, and does the work in its turn. */
export function queueUpload(
  file: File,
  queue: keyof typeof queues,
  work: Work,
  id: string = crypto.randomUUID(),
): void {
  const controller = new AbortController();
  const isThis = (upload: Upload): boolean => upload.controller === controller;
  function update(changes: Partial<Upload>): void {
    uploads.set(uploads.get().map((upload) => (isThis(upload) ? { ...upload, ...changes } : upload)));
  }
  const estimate = timeLeftEstimator(file.size);
  const task: UploadTask = {
    id,
    file,
    signal: controller.signal,
    onProgress: (sent) => update({ phase: 'sending', sent, secondsLeft: estimate(sent) }),
    onTrouble: () => update({ phase: 'reconnecting' }),
    sendTo(meetingId, rest) {
      dismissUploads((upload) => upload.id === meetingId && !isThis(upload));
      task.id = meetingId;
      update({ id: meetingId, retry: () => queueUpload(file, queue, rest, meetingId) });
    },
  };

  async function run(): Promise<void> {
    if (task.signal.aborted) return;
    update({ phase: 'checking' });
    try {
      await work(task);
    } catch (error) {
      // A recording that was finished or deleted elsewhere leaves nothing to do or to report.
      const isOver = hasCode(error, 'upload_finished') || hasCode(error, 'not_found');
      if (!isOver) return update({ phase: 'failed', error: messageOf(error) });
    }
    dismissUploads(isThis);
  }

  dismissUpload(id);
  const retry = (): void => queueUpload(file, queue, work, id);
  uploads.set([...uploads.get(), { id, file, controller, retry, phase: 'waiting', sent: 0, secondsLeft: null }]);
  queues[queue] = queues[queue].then(run);
}

/** Sends the file to the task's meeting, whose file track is open. */
export async function sendAndShow(task: UploadTask): Promise<void> {
  await sendFile(task);
  await refreshRecording(task.id);
}

/** Carries on an interrupted upload, or calls `onOtherFile` if this is not the file that it began with. */
export function resumeUpload(recording: Recording, file: File, onOtherFile: () => void): void {
  const resume = async (task: UploadTask): Promise<void> =>
    (await matchesStoredBytes(task)) ? sendAndShow(task) : onOtherFile();
  if (file.size === recording.file_size) queueUpload(file, 'media', resume, recording.id);
  else onOtherFile();
}

export function warnBeforeLosingUploads(): () => void {
  function warn(event: BeforeUnloadEvent): void {
    if (uploads.get().some(isActive)) event.preventDefault();
  }
  addEventListener('beforeunload', warn);
  return () => removeEventListener('beforeunload', warn);
}

// The cookie may now be someone else's, and not one more piece may go out under it.
session.subscribe(() => {
  if (session.get().state === 'leaving') dismissUploads(() => true);
});
