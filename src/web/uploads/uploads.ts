import { MAX_TITLE_LENGTH } from '../../protocol/limits.ts';
import type { CreateRecording, Recording } from '../../protocol/recordings.ts';
import { hasCode, messageOf } from '../api/errors.ts';
import { deleteRecording, listedRecordings, refreshRecording, syncRecording } from '../api/recordings.ts';
import { session } from '../api/session.ts';
import { createStore, useStore } from '../store.ts';
import { isTranscript, sendTranscript } from './send-transcript.ts';
import { timeLeftEstimator } from './time-left.ts';
import { matchesStoredBytes, persist, sendFile, type Transfer } from './transfer.ts';

export interface Upload {
  /** The id of its recording. */
  id: string;
  file: File;
  phase: 'waiting' | 'sending' | 'reconnecting' | 'failed';
  sent: number;
  secondsLeft: number | null;
  error?: string;
  controller: AbortController;
}

export const uploads = createStore<Upload[]>([]);

// One file at a time: the first is being transcribed while the rest are sent, and connections stay free for the app.
let queue: Promise<unknown> = Promise.resolve();

export function useUpload(id: string): Upload | undefined {
  return useStore(uploads).find((upload) => upload.id === id);
}

export function isActive(upload: Upload): boolean {
  return upload.phase !== 'failed';
}

function update(id: string, changes: Partial<Upload>): void {
  uploads.set(uploads.get().map((upload) => (upload.id === id ? { ...upload, ...changes } : upload)));
}

/** Stops sending, and leaves what the server has. */
export function dismissUpload(id: string): void {
  uploads
    .get()
    .find((upload) => upload.id === id)
    ?.controller.abort();
  uploads.set(uploads.get().filter((upload) => upload.id !== id));
}

export async function discardRecording(id: string): Promise<void> {
  dismissUpload(id);
  await deleteRecording(id);
}

function show(id: string, file: File): AbortSignal {
  const controller = new AbortController();
  dismissUpload(id);
  uploads.set([{ id, file, controller, phase: 'waiting', sent: 0, secondsLeft: null }, ...uploads.get()]);
  return controller.signal;
}

/** Shows the upload, and sends the file in its turn if `prepare` agrees. */
async function run(id: string, file: File, prepare: (transfer: Transfer) => Promise<boolean>): Promise<void> {
  const signal = show(id, file);
  const estimate = timeLeftEstimator(file.size);
  const transfer: Transfer = {
    id,
    file,
    signal,
    onProgress: (sent) => update(id, { phase: 'sending', sent, secondsLeft: estimate(sent) }),
    onTrouble: () => update(id, { phase: 'reconnecting' }),
  };
  try {
    if (await prepare(transfer)) {
      update(id, { phase: 'waiting' });
      const turn = queue.then(() => sendFile(transfer));
      queue = Promise.allSettled([turn]);
      await turn;
    }
  } catch (error) {
    if (signal.aborted) return;
    // A recording that was finished or deleted elsewhere leaves nothing to do or to report.
    if (!hasCode(error, 'upload_finished') && !hasCode(error, 'not_found')) {
      return update(id, { phase: 'failed', error: messageOf(error) });
    }
  }
  await refreshRecording(id);
  dismissUpload(id);
}

function storedName(file: File): string {
  return file.name.normalize('NFC').trim().slice(0, MAX_TITLE_LENGTH);
}

/** Creating a recording is repeatable, so with the id of a failed upload this carries on from where it stopped. */
export function startUpload(file: File, id: string = crypto.randomUUID()): Promise<void> {
  const json: CreateRecording = { id, file_name: storedName(file), file_size: file.size };
  return run(id, file, async (transfer) => {
    await persist(transfer, () => syncRecording('/recordings', { method: 'POST', json }));
    if (transfer.signal.aborted) await deleteRecording(id);
    return true;
  });
}

/** Carries on an interrupted upload, or calls `onOtherFile` if this is not the file that it began with. */
export async function resumeUpload(recording: Recording, file: File, onOtherFile: () => void): Promise<void> {
  if (file.size !== recording.file_size) return onOtherFile();
  await run(recording.id, file, async (transfer) => {
    const isSame = await matchesStoredBytes(transfer);
    if (!isSame) onOtherFile();
    return isSame;
  });
}

function awaitsFile({ id, status, file_name, file_size }: Recording, file: File): boolean {
  const isBeingSent = uploads.get().some((upload) => upload.id === id && isActive(upload));
  return status === 'recording' && file_name === storedName(file) && file_size === file.size && !isBeingSent;
}

/** A transcript is small and becomes a meeting at once, so it waits for no other file. */
async function importTranscript(file: File): Promise<void> {
  const id = crypto.randomUUID();
  try {
    const recording = await sendTranscript(file, show(id, file));
    await refreshRecording(recording.id);
    dismissUpload(id);
  } catch (error) {
    update(id, { phase: 'failed', error: messageOf(error) });
  }
}

export async function importFiles(files: File[]): Promise<void> {
  const known = await listedRecordings().catch(() => []);
  for (const file of files) {
    const interrupted = known.find((recording) => awaitsFile(recording, file));
    if (interrupted) void resumeUpload(interrupted, file, () => startUpload(file));
    else if (await isTranscript(file)) void importTranscript(file);
    else void startUpload(file);
  }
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
  if (session.get().state === 'leaving') for (const { id } of uploads.get()) dismissUpload(id);
});
