// Takes one meeting's files to the server: as a new meeting, or into the one that has part of them already.
import type { FileDetails, FileLookup } from '../../protocol/importing.ts';
import type { Recording } from '../../protocol/recordings.ts';
import { hasCode, isTransient } from '../api/errors.ts';
import { createRecording, deleteRecording, syncRecording } from '../api/recordings.ts';
import { request } from '../api/session.ts';
import { describeFile } from './file-details.ts';
import type { MeetingFiles } from './grouping.ts';
import type { PickedFile } from './picked-files.ts';
import { askUser, passOver } from './report.ts';
import { sendTranscript } from './send-transcript.ts';
import { persist } from './transfer.ts';
import { queueUpload, sendAndShow, showRefusal, type UploadTask } from './uploads.ts';

/** A meeting that a lone file seems to belong to. */
export interface Counterpart {
  meeting: Recording;
  isCertain: boolean;
}

export function lacksAudio({ is_text_only, source, added_audio, status }: Recording): boolean {
  return is_text_only && source === 'file' && status === 'ready' && added_audio !== 'packing';
}

async function lookUp(task: UploadTask, body: FileLookup): Promise<Recording | null> {
  return (await persist(task, () => request('POST /recordings/lookup', { body, signal: task.signal }))).recording;
}

async function lookUpAny(task: UploadTask, files: PickedFile[]): Promise<Recording | null> {
  for (const picked of files) {
    const meeting = await lookUp(task, await describeFile(picked, task.signal));
    if (meeting) return meeting;
  }
  return null;
}

async function sendAsNew(task: UploadTask, details: FileDetails): Promise<void> {
  task.sendTo(task.id, (again) => sendAsNew(again, details));
  await persist(task, () => createRecording({ ...details, id: task.id }));
  if (task.signal.aborted) await deleteRecording(task.id);
  await sendAndShow(task);
}

async function sendAudioTo(task: UploadTask, meeting: Recording, details: FileDetails): Promise<void> {
  const { id } = meeting;
  task.sendTo(id, (again) => sendAudioTo(again, meeting, details));
  await persist(task, () =>
    syncRecording('POST /recordings/{id}/added-audio', { params: { id }, body: details }),
  ).catch((error: unknown) => {
    // The queue would take this for an upload that was called off, and say nothing.
    throw hasCode(error, 'not_found') ? new Error('Its meeting was deleted, or is in the bin.') : error;
  });
  await sendAndShow(task);
}

export function addAudio(meeting: Recording, picked: PickedFile): void {
  const send = async (task: UploadTask): Promise<void> =>
    sendAudioTo(task, meeting, await describeFile(picked, task.signal));
  queueUpload(picked.file, 'media', send, meeting.id);
}

/** Sends the best form of a transcript that can be read. Those that cannot are shown as refused. */
async function sendBestOf<Result>(
  { signal }: UploadTask,
  forms: PickedFile[],
  send: (form: PickedFile) => Promise<Result>,
): Promise<Result | null> {
  for (const [index, form] of forms.entries()) {
    try {
      const result = await send(form);
      passOver(
        'copy',
        forms.slice(index + 1).map(({ file }) => file.name),
      );
      return result;
    } catch (error) {
      if (isTransient(error) || signal.aborted) throw error;
      showRefusal(form.file, error);
    }
  }
  return null;
}

async function sendTranscriptTo(meeting: Recording, picked: PickedFile, signal: AbortSignal): Promise<void> {
  try {
    await sendTranscript(picked, { into: meeting.id, signal });
  } catch (error) {
    if (!hasCode(error, 'would_replace_edits')) throw error;
    const replace = (task: UploadTask): Promise<Recording> =>
      sendTranscript(picked, { into: meeting.id, replace: true, signal: task.signal });
    const answers = [
      { label: 'Replace', act: () => queueUpload(picked.file, 'text', replace) },
      { label: 'Import separately', act: () => importAnyway({ transcripts: [picked] }) },
    ];
    askUser({ kind: 'edits', file: picked.file, meeting, answers });
  }
}

function queueMeeting(files: MeetingFiles, isAfterMedia: boolean, work: (task: UploadTask) => Promise<unknown>): void {
  const shown = files.media ?? files.transcripts[0];
  if (shown) queueUpload(shown.file, files.media || isAfterMedia ? 'media' : 'text', work);
}

/** The transcript goes first, so that its audio is never transcribed. */
async function makeMeeting(task: UploadTask, { transcripts }: MeetingFiles, audio?: FileDetails): Promise<void> {
  const meeting = await sendBestOf(task, transcripts, (form) => sendTranscript(form, { signal: task.signal }));
  if (audio) await (meeting ? sendAudioTo(task, meeting, audio) : sendAsNew(task, audio));
}

function importAnyway(files: MeetingFiles): void {
  queueMeeting(files, false, async (task) =>
    makeMeeting(task, files, files.media && (await describeFile(files.media, task.signal))),
  );
}

function pointOut(task: UploadTask, files: MeetingFiles, meeting: Recording): void {
  const answers = [{ label: 'Import anyway', act: () => importAnyway(files) }];
  askUser({ kind: 'duplicate', file: task.file, meeting, answers });
}

async function joinTo(
  task: UploadTask,
  meeting: Recording,
  { transcripts }: MeetingFiles,
  audio?: FileDetails,
): Promise<void> {
  if (audio) await sendAudioTo(task, meeting, audio);
  else await sendBestOf(task, transcripts, (form) => sendTranscriptTo(meeting, form, task.signal));
}

async function bringIn(task: UploadTask, files: MeetingFiles, counterpart?: Counterpart): Promise<void> {
  const audio = files.media && (await describeFile(files.media, task.signal));
  const mixAlone = files.media?.mix ? [files.media.mix] : [];
  const withAudio = audio && ((await lookUp(task, audio)) ?? (await lookUpAny(task, mixAlone)));
  const withText = await lookUpAny(task, files.transcripts);
  if (withAudio) {
    const forms = withText ? [] : files.transcripts;
    const wasTaken = (await sendBestOf(task, forms, (form) => sendTranscriptTo(withAudio, form, task.signal))) !== null;
    return wasTaken ? undefined : pointOut(task, files, withAudio);
  }
  if (withText)
    return audio && lacksAudio(withText) ? joinTo(task, withText, files, audio) : pointOut(task, files, withText);
  if (!counterpart) return makeMeeting(task, files, audio);

  const { meeting, isCertain } = counterpart;
  const join = (now: UploadTask): Promise<void> => joinTo(now, meeting, files, audio);
  if (isCertain) return join(task);
  const answers = [
    { label: 'Add to it', act: () => queueMeeting(files, true, join) },
    { label: 'Import separately', act: () => importAnyway(files) },
  ];
  askUser({ kind: 'counterpart', file: task.file, meeting, answers });
}

export function importMeeting(files: MeetingFiles, counterpart?: Counterpart): void {
  // A transcript's counterpart may still be uploading.
  queueMeeting(files, counterpart !== undefined, (task) => bringIn(task, files, counterpart));
}
